"""Reads lab files, in stages: bytes → cells → tables → columns → series → checks.

read.py puts the stages together. names.py and units.py are the vocabulary that they share.
"""
