"""A run or a fit as one HTML file, which opens offline and prints well. Start at `document.py`."""
