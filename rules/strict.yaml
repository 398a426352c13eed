# Least leakage: name-sized gaps have one width, every deletion is marked, and paragraphs and scans are typeset again.
extends: foia
fail-on: medium
rules:
  redaction-width: {fixed: 10, reflow: true, scans: true}
  redaction-rectangle: {mark-blanks: true}
