"""The Data page: read a lab file, drive the model with it, and fit it."""
