Option Explicit
Option Private Module

' This workbook hands its formulas and its Rebuild button to the installed xlrel add-in.
' Excel skips an "#If False" block. LibreOffice runs it, and leaves before it reaches Excel's part.

Private Const NOT_INSTALLED As String = "The xlrel add-in is not installed. Run the installer in xlrel's install folder, then open this workbook again."

Public Function XlrelCall(ByVal functionName As String, ByVal given As Variant, ByVal repeated As Variant) As Variant
#If False Then
    XlrelCall = CalcCall(functionName, given, repeated)
    Exit Function
#End If
    If AddinIsOpen() Then
        XlrelCall = Application.Run("xlrel.xlam!XlrelCall", functionName, given, repeated)
    Else
        XlrelCall = CVErr(xlErrName)
    End If
End Function

Public Sub XlrelRebuild()
    On Error GoTo failed
#If False Then
    If IsNull(CalcHost()) Then
        XlrelMarkOutOfDate ThisWorkbook, NOT_INSTALLED
    Else
        CalcHost().rebuild ThisComponent
    End If
    Exit Sub
#End If
    If AddinIsOpen() Then
        Application.Run "xlrel.xlam!XlrelRebuildBook", ThisWorkbook
    Else
        XlrelMarkOutOfDate ThisWorkbook, NOT_INSTALLED
    End If
    Exit Sub
failed:
    XlrelMarkOutOfDate ThisWorkbook, Err.Description
End Sub

' Without this check, Application.Run would open any file of that name in the current folder.
Private Function AddinIsOpen() As Boolean
    On Error Resume Next
    AddinIsOpen = Application.Workbooks("xlrel.xlam").IsAddin
End Function

#If False Then
Private Function CalcHost() As Variant
    CalcHost = CreateUnoService("org.xlrel.Host")
End Function

Private Function CalcCall(functionName As String, given As Variant, repeated As Variant) As Variant
    Dim host As Variant, result As Variant, grid() As Variant, cells As Variant, r As Long, c As Long
    host = CalcHost()
    If IsNull(host) Then
        CalcCall = "xlrel is not installed"
        Exit Function
    End If
    result = host.evaluate(functionName, given, repeated)
    If UBound(result) = 0 And UBound(result(0)) = 0 Then
        CalcCall = result(0)(0)
        Exit Function
    End If
    ReDim grid(UBound(result), UBound(result(0)))
    For r = 0 To UBound(result)
        cells = result(r)
        For c = 0 To UBound(cells)
            grid(r, c) = cells(c)
        Next c
    Next r
    CalcCall = grid
End Function
#End If
