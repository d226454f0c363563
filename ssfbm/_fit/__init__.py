"""Finds the material that describes a measured strain."""
