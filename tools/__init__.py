"""For maintainers, and not installed."""
