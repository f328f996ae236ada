"""The worksheet functions. Each is declared once, and every host is generated from the declarations."""
