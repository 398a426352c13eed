# Save as .github/workflows/redactlint.yml. Replace OWNER and REDACTLINT_COMMIT to name your copy of redactlint.
name: redactlint
on:
  push:
  pull_request:
permissions:
  contents: read
jobs:
  annotate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          lfs: true
      - uses: OWNER/redactlint@REDACTLINT_COMMIT

  # Instead of the job above, or as well: show the findings as code scanning alerts.
  code-scanning:
    runs-on: ubuntu-latest
    permissions:
      actions: read
      contents: read
      security-events: write
    steps:
      - uses: actions/checkout@v4
        with:
          lfs: true
      - uses: OWNER/redactlint@REDACTLINT_COMMIT
        with:
          format: sarif
          output: redactlint.sarif
      - if: ${{ !cancelled() && hashFiles('redactlint.sarif') != '' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: redactlint.sarif
