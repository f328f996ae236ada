"""xlrel beside its peers, on the same seeded data. See docs/performance.md."""
