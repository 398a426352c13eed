# Outgoing releases: the default, with any hidden word failing, and all that a reader cannot see removed.
extends: default
rules:
  earlier-revision: {always: true, any-word: true}
  hidden-text: {always: true, any-word: true}
  hidden-graphics: {fix: true}
  hidden-data: {fix: true}
