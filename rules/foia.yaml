# For outgoing releases: as the default, but any hidden word fails, and all that a reader cannot see is removed.
extends: default
rules:
  personal-identifier: medium
  earlier-revision: {always: true, any-word: true}
  hidden-text: {always: true, any-word: true}
  hidden-graphics: {fix: true}
  hidden-data: {fix: true}
