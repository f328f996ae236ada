"""The sheets of each study. A module is named after its study and holds ``LAYOUT``."""
