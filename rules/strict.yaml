# Least leakage: every gap the same width and plainly marked, and redacted paragraphs broken anew.
extends: foia
fail-on: medium
rules:
  redaction-width: {fixed: 10, reflow: true}
  redaction-rectangle: {mark-blanks: true}
