# Nothing visible moves: hidden content is deleted, and width leaks are reported and remain.
extends: default
rules:
  redaction-width: {fix: false}
  glyph-shifts: {fix: false}
  redaction-rectangle: {fix: false}
