"""Excel on Windows: an add-in whose VBA calls Python through the xlwings server."""
