# Outgoing releases: the default, and hidden data removed.
extends: default
rules:
  hidden-data: {fix: true}
