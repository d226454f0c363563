"""Runs Dash's background callbacks."""
