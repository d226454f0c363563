"""Reads lab files: bytes → rows (grid) → a table (layout) → columns (roles) → a measurement (read)."""
