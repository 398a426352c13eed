# Outgoing releases: the default, and all that a reader cannot see removed.
extends: default
rules:
  earlier-revision: {always: true}
  hidden-text: {always: true}
  hidden-graphics: {fix: true}
  hidden-data: {fix: true}
