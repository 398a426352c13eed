# Least leakage: every gap the same width, redacted lines in monospace, and no rectangles.
extends: foia
fail-on: medium
rules:
  redaction-width: {fixed: 10, monospace: line}
  redaction-rectangle: {redraw: false}
