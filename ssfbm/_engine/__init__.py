"""The engine behind `simulate`. Start reading at kernel.py."""
