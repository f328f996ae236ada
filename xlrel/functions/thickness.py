"""Worksheet functions: thickness."""
