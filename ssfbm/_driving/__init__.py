"""Makes a scenario from a measured history, or from another material."""
