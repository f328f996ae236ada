"""Files and ranges, as people save them, turned into typed tables."""
