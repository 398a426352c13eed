"""Find the line of print that a mark stands in, on a scanned page."""
