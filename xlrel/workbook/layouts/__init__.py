"""The sheets of each study. A package is named after its study and holds ``LAYOUT``."""
