"""Worksheet functions: maintenance."""
