Option Explicit
Option Private Module

Public Sub XlrelMarkOutOfDate(ByVal book As Object, ByVal why As String)
    On Error Resume Next
    book.$cell.Value = $opening & why
    MsgBox "Rebuild failed: " & why, vbExclamation, "xlrel"
End Sub
