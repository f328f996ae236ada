"""API 581 damage factors, for many components at once and at any time ahead."""
