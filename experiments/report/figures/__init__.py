"""Each kind of figure: one file draws a panel, and its `_sheets` file lays the panels out."""
