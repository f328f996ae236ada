"""Worksheet functions: systems."""
