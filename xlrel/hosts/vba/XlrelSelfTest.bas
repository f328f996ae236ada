Option Explicit

' Whether two texts are the same, but for numbers in them that agree to a relative tolerance.
Public Function XlrelSameText(ByVal actual As String, ByVal expected As String, ByVal tolerance As Double) As Boolean
    Dim got As Variant, wanted As Variant, i As Long
    got = WordsOf(actual)
    wanted = WordsOf(expected)
    If UBound(got) <> UBound(wanted) Then Exit Function
    For i = 0 To UBound(wanted)
        If got(i) <> wanted(i) Then
            If Not (IsNumeral(got(i)) And IsNumeral(wanted(i))) Then Exit Function
            ' Val reads a decimal point in any locale.
            If Abs(Val(got(i)) - Val(wanted(i))) > tolerance * Abs(Val(wanted(i))) Then Exit Function
        End If
    Next i
    XlrelSameText = True
End Function

Private Function WordsOf(ByVal sentence As String) As Variant
    Dim mark As Variant
    For Each mark In Array("(", ")", "[", "]", ",")
        sentence = Replace(sentence, mark, " " & mark & " ")
    Next mark
    WordsOf = Split(sentence, " ")
End Function

Private Function IsNumeral(ByVal word As String) As Boolean
    IsNumeral = (word Like "*#") And Not (word Like "*[!0-9.e+-]*")
End Function
