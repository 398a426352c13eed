"""How much a gap in a line tells of the text that filled it. Knows nothing of PDF."""
