"""Any file as sheets of text, with the figures, periods and words that cells can hold."""
