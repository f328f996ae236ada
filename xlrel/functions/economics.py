"""Worksheet functions: economics."""
