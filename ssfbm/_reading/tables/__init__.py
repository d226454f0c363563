"""From rows to the table of data, with a name for each column."""
