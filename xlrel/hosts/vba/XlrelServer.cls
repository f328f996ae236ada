Option Explicit

' The only way to Python. It is a class because no cell formula can call into a class.
' The command is fixed at installation: no workbook, folder or settings file has a say in it.

#If Win64 Then
Private Const DLL_NAME As String = "$dll64"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "$dll64" (ByRef result As Variant, ByVal commandLine As String, ByVal activation As Long) As Long
#Else
Private Const DLL_NAME As String = "$dll32"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "$dll32" (ByRef result As Variant, ByVal commandLine As String, ByVal activation As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr

Private Const START_IF_NEEDED As Long = 1
Private Const FAILURE As Long = vbObjectError + 513
Private Const REMEDY As String = " Run 'xlrel doctor' in a terminal."
Private Const SECONDS_BETWEEN_STARTS As Long = 10

Private python As Object
Private startFailedAt As Date
Private startFailure As String

' The reply is one flat array. Its first item is 0, or else an error's number, followed by the message.
Public Function Ask(ByVal action As String, ByVal arguments As Variant) As Variant
    If Not python Is Nothing Then
        On Error Resume Next
        Ask = python.CallUDF("xlrel.hosts.excel.server", action, arguments)
        If Err.Number = 0 Then Exit Function
        On Error GoTo 0
    End If
    Connect
    Ask = python.CallUDF("xlrel.hosts.excel.server", action, arguments)
End Function

' As Ask, but a refusal is raised.
Public Function Demand(ByVal action As String, ByVal arguments As Variant) As Variant
    Dim reply As Variant
    reply = Ask(action, arguments)
    If reply(0) <> 0 Then Err.Raise FAILURE, "xlrel", reply(1)
    Demand = reply
End Function

' Starts Python, or starts it again if it has died.
Private Sub Connect()
    Dim started As Variant
    Set python = Nothing
    ' A sheet of formulas must not wait for a failing start once for each cell.
    If Abs(Now - startFailedAt) * 86400 > SECONDS_BETWEEN_STARTS Then
        If LoadLibraryA($dll_folder & "\" & DLL_NAME) = 0 Then
            startFailure = DLL_NAME & " is missing."
        ElseIf XLPyDLLActivateAuto(started, $command, START_IF_NEEDED) = 0 Then
            Set python = started
            Exit Sub
        Else
            startFailure = "Python did not start."
        End If
        startFailedAt = Now
    End If
    Err.Raise FAILURE, "xlrel", startFailure & REMEDY
End Sub
