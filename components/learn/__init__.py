"""The Learn page: the model, and lessons to try it with."""
