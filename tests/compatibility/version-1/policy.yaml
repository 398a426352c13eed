# Every key and option of version 1.
extends: foia
fail-on: medium
dictionaries: [surnames, given-names]
exclude: ["drafts/**"]
rules:
  text-under-box: {fix: true, placeholders: [redacted, geschwärzt]}
  unapplied-redaction: on
  graphics-under-box: {enabled: true}
  data-under-box: critical
  secret-echo: {severity: null}
  earlier-revision: {fix: true}
  hidden-text: {fix: true}
  redaction-width: {cell: 0.5, step: 2, fixed: null, monospace: line, word: REDACTED, raster: null}
  glyph-shifts: {scope: page, round-mm: 0.1}
  redaction-rectangle: {redraw: true}
  name-only-redaction: {fix: false, widen: words, words: 2}
  font-residue: off
  hidden-data: {kinds: [metadata, attachments, scripts, thumbnails, comments, application-data]}
waivers:
  - {rule: redaction-width, path: originals/scan.pdf, reason: The box is wider than the name.}
limits:
  stream-bytes: 100000000
  page-operators: 1000000
  form-depth: 16
  image-pixels: 100000000
  attachment-depth: 2
  file-seconds: 120
