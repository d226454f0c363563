"""Drives a scenario with a measured history, and finds the material that describes a measured strain."""
