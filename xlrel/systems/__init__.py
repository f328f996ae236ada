"""Systems of parts, evaluated by their structure, and phase-type models."""
