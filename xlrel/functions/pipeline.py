"""Worksheet functions: pipeline."""
