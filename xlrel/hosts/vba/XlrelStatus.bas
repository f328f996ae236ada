Option Explicit
Option Private Module

' For a failure that Python could not report itself.
Public Sub XlrelMarkOutOfDate(ByVal book As Object, ByVal why As String)
    On Error Resume Next
    book.Worksheets("Summary").Range("A2").Value = "OUT OF DATE. Rebuild failed: " & why
    MsgBox "Rebuild failed: " & why, vbExclamation, "xlrel"
End Sub
