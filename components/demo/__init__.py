"""The screen for an open day."""
