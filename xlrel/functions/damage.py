"""Worksheet functions: damage."""
