# Every rule but personal-identifier, with the repairs that remove no visible text.
# hidden-graphics is on too. It is not named, since that would have it test files with no redaction.
fail-on: high
dictionaries: [surnames, given-names, full-names]
rules:
  text-under-box: {fix: true}
  unapplied-redaction: {fix: true}
  graphics-under-box: {fix: true}
  data-under-box: {fix: true}
  secret-echo: {fix: true}
  withheld-term: {fix: false}
  personal-identifier: {enabled: false}
  inconsistent-redaction: {fix: false}
  earlier-revision: {fix: true}
  hidden-text: {fix: true}
  redaction-width: {fix: true, cell: 0.6, step: 1}
  glyph-shifts: {fix: true, scope: line}
  redaction-rectangle: {fix: true, redraw: true}
  name-only-redaction: {fix: false}
  font-residue: {fix: true}
  hidden-data: {fix: false}
  unread-part: {fix: false}
