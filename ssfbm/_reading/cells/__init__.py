"""From bytes to rows of text cells, and what a single cell holds."""
