# redactlint spreads its work over the cores itself, so pre-commit is asked to start it only once.
# The "--" keeps a file whose name starts with a hyphen from being read as an option.
- id: redactlint
  name: redactlint
  description: Block PDFs whose redactions leak.
  entry: redactlint check
  args: ["--"]
  language: python
  types: [pdf]
  require_serial: true
- id: redactlint-history
  name: redactlint history
  description: Block a push whose commits hold PDFs that leak, even if a later commit repairs them.
  entry: redactlint history --pushed
  language: python
  stages: [pre-push]
  always_run: true
  pass_filenames: false

- id: redactlint-fix
  name: redactlint fix
  description: Repair PDFs whose redactions leak, in place.
  entry: redactlint fix --in-place
  args: ["--"]
  language: python
  types: [pdf]
  require_serial: true
