"""Maintenance policy: failure history, availability, renewal and the RCM II logic."""
