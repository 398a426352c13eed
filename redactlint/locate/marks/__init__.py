"""Find the marks: the boxes, strokes and blanks that a reader sees as redactions."""
