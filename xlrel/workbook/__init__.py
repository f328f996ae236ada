"""Study workbooks: their layout, and writing and reading them."""
