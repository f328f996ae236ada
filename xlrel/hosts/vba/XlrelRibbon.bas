Option Explicit
Option Private Module

Public Sub XlrelOnNewStudy(control As IRibbonControl)
    Dim chosen As Variant, reply As Variant
    On Error GoTo failed
    chosen = Application.GetSaveAsFilename(control.Tag & ".xlsm", "Study workbook (*.xlsm), *.xlsm", 1, "New study")
    If VarType(chosen) <> vbString Then Exit Sub
    reply = Server.Demand("new_study", Array(control.Tag, chosen))
    Application.Workbooks.Open reply(1)
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlrel"
End Sub

Public Sub XlrelOnRebuild(control As IRibbonControl)
    XlrelRebuildBook ActiveWorkbook
End Sub

Public Sub XlrelOnExplain(control As IRibbonControl)
    On Error GoTo failed
    MsgBox XlrelExplanation(ActiveCell), vbInformation, "xlrel"
    Exit Sub
failed:
    MsgBox "Select the cell that shows the error.", vbInformation, "xlrel"
End Sub

' A formula is saved with the path of its author's add-in, which is not where a colleague's is.
Public Sub XlrelOnRepairLinks(control As IRibbonControl)
    Dim links As Variant, link As Variant, repaired As Long
    On Error GoTo failed
    links = ActiveWorkbook.LinkSources(xlExcelLinks)
    If IsArray(links) Then
        For Each link In links
            If IsAnotherCopy(link) Then
                ActiveWorkbook.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
                repaired = repaired + 1
            End If
        Next link
    End If
    If repaired > 0 Then Application.CalculateFull
    MsgBox IIf(repaired > 0, "The formulas now use your xlrel add-in.", "No link needs repair."), vbInformation, "xlrel"
    Exit Sub
failed:
    MsgBox "The links were not repaired: " & Err.Description & " Enable editing, and unprotect every sheet.", vbExclamation, "xlrel"
End Sub

Private Function IsAnotherCopy(ByVal link As String) As Boolean
    IsAnotherCopy = LCase("\" & link) Like "*[\/]xlrel.xlam" And LCase(link) <> LCase(ThisWorkbook.FullName)
End Function

Public Sub XlrelOnHelp(control As IRibbonControl)
    On Error GoTo failed
    ThisWorkbook.FollowHyperlink $help_page
    Exit Sub
failed:
    MsgBox "The help page did not open. Run 'xlrel install' again.", vbExclamation, "xlrel"
End Sub
