"""Worksheet functions: consequence."""
