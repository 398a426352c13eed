# Hooks for work on redactlint itself. They run the tools of the `dev` extra, so activate its environment first.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: ruff format
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: mypy --strict redactlint
        language: system
        files: ^redactlint/.*\.py$
        pass_filenames: false
      - id: import-linter
        name: import-linter
        entry: lint-imports
        language: system
        files: ^(redactlint/.*\.py|pyproject\.toml)$
        pass_filenames: false
