"""The workbook with which anyone checks an installation."""
