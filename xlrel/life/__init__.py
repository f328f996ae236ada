"""Life models, and fitting them to failure data."""
