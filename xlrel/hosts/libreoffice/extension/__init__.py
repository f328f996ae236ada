"""The code inside xlrel.oxt.

It runs in LibreOffice's own Python, which may be as old as 3.8 and cannot import xlrel. So it uses only the
standard library, UNO and relative imports.
"""
