"""From columns to one series of values, in known units and in order of time."""
