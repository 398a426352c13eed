# Save as .pre-commit-config.yaml.
repos:
  - repo: REDACTLINT_REPOSITORY_URL  # Or the path of a clone.
    rev: REDACTLINT_COMMIT
    hooks:
      - id: redactlint  # Or redactlint-fix, to repair in place.
