"""Worksheet functions: fitting."""
