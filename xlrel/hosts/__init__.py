"""The spreadsheet programs that xlrel runs in. Everything here is generated from the declared functions."""
