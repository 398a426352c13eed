# Least leakage: every gap the same width and plainly marked, with paragraphs and scans typeset again around it.
extends: foia
fail-on: medium
rules:
  redaction-width: {fixed: 10, reflow: true, scans: true}
  redaction-rectangle: {mark-blanks: true}
