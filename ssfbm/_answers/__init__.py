"""A run's numbers in an experimentalist's terms, worked out once for the shell, the page and the report."""
