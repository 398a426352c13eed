"""From a page's records to its marks, hidden text and gaps."""
