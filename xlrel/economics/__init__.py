"""The cost of failure, and the economics of keeping or replacing an asset."""
