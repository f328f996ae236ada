Option Explicit
Option Private Module

' Gives the function wizard each function's category and the help of its arguments.
Public Sub XlrelDescribeFunctions()
    Dim wasUpdating As Boolean
    On Error Resume Next
    wasUpdating = Application.ScreenUpdating
    Application.ScreenUpdating = False
    ' MacroOptions refuses a hidden workbook, which an add-in is.
    ThisWorkbook.IsAddin = False
$calls
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    Application.ScreenUpdating = wasUpdating
End Sub

Private Sub Describe(ByVal functionName As String, ByVal heading As String, ByVal summary As String, ByVal arguments As Variant)
    On Error Resume Next
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, Description:=summary, Category:=heading, ArgumentDescriptions:=arguments
End Sub
$descriptions
