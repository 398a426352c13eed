# Add to .gitlab-ci.yml. Replace the two placeholders to name your copy of redactlint.
redactlint:
  image: python:3.12
  before_script:
    - pip install "git+REDACTLINT_REPOSITORY_URL@REDACTLINT_COMMIT"
  script:
    - redactlint check --format gitlab --output gl-code-quality-report.json
  artifacts:
    when: always
    reports:
      codequality: gl-code-quality-report.json
