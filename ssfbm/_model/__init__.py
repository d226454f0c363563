"""The values that describe an experiment. They know no engine."""
