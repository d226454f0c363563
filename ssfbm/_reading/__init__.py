"""Reads lab files.

Bytes become rows (grid), among which the table is found (layout) and its columns are named (header,
labels). Their roles are guessed (roles), and their cells become a time axis (times) and values (series).
read.py puts these steps together.
"""
