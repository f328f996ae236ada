Option Explicit

Private Sub Workbook_Open()
    XlrelDescribeFunctions
End Sub
