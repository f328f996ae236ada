Option Explicit
Option Private Module

Private Const MARK_SHEET As String = $mark_sheet
Private Const FAILURE As Long = vbObjectError + 515
' Each block in the reply starts with its sheet, row, column, height, width and whether it grows.
Private Const BLOCK_HEAD As Long = 6
' Excel may refuse an array that holds a longer text, so such a cell is written on its own.
Private Const LONGEST_IN_ARRAY As Long = 255
' Fitting a row to its wrapped text is slow, so a long table's later rows keep their height.
Private Const FITTED_ROWS As Long = 2000

' Study workbooks in users' hands call this by name, so its name and argument must stay as they are.
Public Sub XlrelRebuildBook(ByVal book As Workbook)
    Dim calculationMode As Long, eventsWereOn As Boolean, why As String
    If SheetNamed(book, MARK_SHEET) Is Nothing Then
        MsgBox "This is no xlrel study. Open one, or make one with New study.", vbInformation, "xlrel"
        Exit Sub
    End If
    calculationMode = Application.Calculation
    eventsWereOn = Application.EnableEvents
    Application.StatusBar = "xlrel is rebuilding this study..."
    Application.ScreenUpdating = False
    Application.EnableEvents = False
    Application.Calculation = xlCalculationManual
    why = TryRebuild(book)
    Application.Calculation = calculationMode
    Application.EnableEvents = eventsWereOn
    Application.ScreenUpdating = True
    Application.StatusBar = False
    If why <> "" Then XlrelMarkOutOfDate book, why
End Sub

' Returns why it failed, or nothing.
Private Function TryRebuild(ByVal book As Workbook) As String
    Dim reply As Variant, at As Long, warning As String
    On Error GoTo failed
    Application.Calculate
    reply = Server.Demand("rebuild", Inputs(book))
    ' Check every sheet first, so that the results are never half old and half new.
    at = 1
    Do While at <= UBound(reply)
        CheckWritable book, reply(at)
        at = NextBlock(reply, at)
    Loop
    warning = "Writing stopped part of the way, so do not rely on any sheet."
    at = 1
    Do While at <= UBound(reply)
        WriteBlock book.Worksheets(reply(at)), reply, at
        at = NextBlock(reply, at)
    Loop
    Application.Calculate
    Exit Function
failed:
    TryRebuild = Err.Description & " " & warning
End Function

Private Function SheetNamed(ByVal book As Workbook, ByVal sheetName As String) As Worksheet
    On Error Resume Next
    Set SheetNamed = book.Worksheets(sheetName)
End Function

' The date system, then the name, cells and number formats of each sheet that Python asks for.
Private Function Inputs(ByVal book As Workbook) As Variant
    Dim wanted As Variant, arguments() As Variant, sheet As Worksheet, i As Long, n As Long
    wanted = Server.Demand("sheets_to_send", Array(FromA1(book.Worksheets(MARK_SHEET)).Value2))
    ReDim arguments(0 To 3 * UBound(wanted))
    arguments(0) = book.Date1904
    For i = 1 To UBound(wanted)
        Set sheet = SheetNamed(book, wanted(i))
        If Not sheet Is Nothing Then
            arguments(n + 1) = wanted(i)
            arguments(n + 2) = FromA1(sheet).Value2
            arguments(n + 3) = FormatsOf(FromA1(sheet))
            n = n + 3
        End If
    Next i
    ReDim Preserve arguments(0 To n)
    Inputs = arguments
End Function

Private Function FromA1(ByVal sheet As Worksheet) As Range
    Set FromA1 = sheet.Range(sheet.Cells(1, 1), XlrelLastCell(sheet))
End Function

' The row, column, height and code of each run of cells that share a number format, and of each merged cell.
Private Function FormatsOf(ByVal area As Range) As Variant
    Dim runs() As Variant, used As Long, c As Long
    ReDim runs(0 To 3)
    For c = 1 To area.Columns.Count
        AddFormats area.Cells(1, c).Resize(area.Rows.Count), runs, used
        AddMerges area.Cells(1, c).Resize(area.Rows.Count), runs, used
    Next c
    ReDim Preserve runs(0 To used - 1)
    FormatsOf = runs
End Function

' NumberFormat is Null for mixed cells. Halving finds the runs without asking each cell.
Private Sub AddFormats(ByVal strip As Range, ByRef runs() As Variant, ByRef used As Long)
    Dim half As Long
    If IsNull(strip.NumberFormat) Then
        half = strip.Rows.Count \ 2
        AddFormats strip.Resize(half), runs, used
        AddFormats strip.Cells(half + 1, 1).Resize(strip.Rows.Count - half), runs, used
    Else
        AddRun strip, strip.NumberFormat, runs, used
    End If
End Sub

Private Sub AddMerges(ByVal strip As Range, ByRef runs() As Variant, ByRef used As Long)
    Dim cell As Range
    If Not IsNull(strip.MergeCells) Then
        If Not strip.MergeCells Then Exit Sub
    End If
    For Each cell In strip.Cells
        If cell.MergeCells Then
            If cell.MergeArea.Row = cell.Row And cell.MergeArea.Column = cell.Column Then AddRun cell.MergeArea, "merged", runs, used
        End If
    Next cell
End Sub

Private Sub AddRun(ByVal area As Range, ByVal code As String, ByRef runs() As Variant, ByRef used As Long)
    If used > UBound(runs) Then ReDim Preserve runs(0 To 2 * used - 1)
    runs(used) = area.Row
    runs(used + 1) = area.Column
    runs(used + 2) = area.Rows.Count
    runs(used + 3) = code
    used = used + 4
End Sub

Private Function NextBlock(ByRef reply As Variant, ByVal at As Long) As Long
    NextBlock = at + BLOCK_HEAD + CLng(reply(at + 3)) * CLng(reply(at + 4))
End Function

Private Sub CheckWritable(ByVal book As Workbook, ByVal sheetName As String)
    If SheetNamed(book, sheetName) Is Nothing Then
        Err.Raise FAILURE, "xlrel", "The sheet '" & sheetName & "' is missing. Give it that name again, or run 'xlrel refresh'."
    ElseIf book.Worksheets(sheetName).ProtectContents Then
        Err.Raise FAILURE, "xlrel", "The sheet '" & sheetName & "' is protected. Unprotect it."
    End If
End Sub

Private Sub WriteBlock(ByVal sheet As Worksheet, ByRef reply As Variant, ByVal at As Long)
    Dim corner As Range, rowCount As Long, columnCount As Long, grows As Boolean, ownedRows As Long
    Set corner = sheet.Cells(reply(at + 1), reply(at + 2))
    rowCount = reply(at + 3)
    columnCount = reply(at + 4)
    grows = reply(at + 5)
    ' Excel misplaces an array that is written over filtered rows.
    If sheet.FilterMode Then sheet.ShowAllData
    ownedRows = Application.WorksheetFunction.Max(1, rowCount, XlrelLastCell(sheet).Row - corner.Row + 1)
    If grows Then corner.Resize(ownedRows, columnCount).ClearContents
    If rowCount > 0 Then WriteCells corner.Resize(rowCount, columnCount), reply, at + BLOCK_HEAD
    If grows Then
        corner.Resize(IIf(ownedRows < FITTED_ROWS, ownedRows, FITTED_ROWS)).EntireRow.AutoFit
        If sheet.AutoFilterMode Then FitFilter corner, rowCount
    End If
End Sub

Private Sub FitFilter(ByVal corner As Range, ByVal rowCount As Long)
    Dim heads As Range
    Set heads = corner.Worksheet.AutoFilter.Range.Resize(1)
    If heads.Row <> corner.Row - 1 Or heads.Column <> corner.Column Then Exit Sub
    corner.Worksheet.AutoFilterMode = False
    heads.Resize(IIf(rowCount > 0, rowCount, 1) + 1).AutoFilter
End Sub

' A text arrives behind an apostrophe, so only a formula starts with an equals sign. Formula is English in any locale.
Private Sub WriteCells(ByVal area As Range, ByRef reply As Variant, ByVal first As Long)
    Dim grid() As Variant, longOnes As New Collection, place As Variant, r As Long, c As Long, at As Long
    ReDim grid(1 To area.Rows.Count, 1 To area.Columns.Count)
    at = first
    For r = 1 To UBound(grid, 1)
        For c = 1 To UBound(grid, 2)
            If VarType(reply(at)) <> vbString Then
                grid(r, c) = reply(at)
            ElseIf Len(reply(at)) > LONGEST_IN_ARRAY Then
                longOnes.Add Array(r, c, at)
            ElseIf Len(reply(at)) > 0 Then
                grid(r, c) = reply(at)
            End If
            at = at + 1
        Next c
    Next r
    area.Formula = grid
    For Each place In longOnes
        If Left(reply(place(2)), 1) = "=" Then
            area.Cells(place(0), place(1)).Formula = reply(place(2))
        Else
            area.Cells(place(0), place(1)).Value2 = reply(place(2))
        End If
    Next place
End Sub
