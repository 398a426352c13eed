name: redactlint
description: Fail the job if a PDF's redactions leak.
inputs:
  paths:
    description: Files or folders to check, one a line.
    default: .
  history:
    description: >-
      Check these commits in place of the paths: a range such as origin/main..HEAD, or "all". It needs a checkout
      with fetch-depth 0.
    default: ""
  withhold:
    description: A file that lists names, numbers and phrases that must appear nowhere.
    default: ""
  policy:
    description: A built-in policy or a file. By default, the repository's .redactlint.yaml, else the default policy.
    default: ""
  fail-on:
    description: The lowest severity that fails the job, in place of the policy's.
    default: ""
  baseline:
    description: A baseline file of findings to waive.
    default: ""
  format:
    description: The report's format. The default annotates the run.
    default: github
  output:
    description: A file for the report, in place of the log.
    default: ""
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: "3.12"
        update-environment: false
    - name: Install redactlint
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "$PYTHON" -I -m venv "$RUNNER_TEMP/redactlint"
        scripts="$RUNNER_TEMP/redactlint/bin"
        [ -d "$scripts" ] || scripts="$RUNNER_TEMP/redactlint/Scripts"
        "$scripts/python" -I -m pip install --quiet "$GITHUB_ACTION_PATH"
        echo "REDACTLINT=$scripts/redactlint" >> "$GITHUB_ENV"
    - name: Check the PDFs
      shell: bash
      # Inputs reach the script as variables, so none of them can be run as code.
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_HISTORY: ${{ inputs.history }}
        INPUT_WITHHOLD: ${{ inputs.withhold }}
        INPUT_POLICY: ${{ inputs.policy }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_FORMAT: ${{ inputs.format }}
        INPUT_OUTPUT: ${{ inputs.output }}
      run: |
        words=(check "--format=$INPUT_FORMAT")
        if [ -n "$INPUT_HISTORY" ]; then
          words[0]=history
          INPUT_PATHS=$INPUT_HISTORY
          [ "$INPUT_HISTORY" != all ] || INPUT_PATHS=
        fi
        [ -z "$INPUT_WITHHOLD" ] || words+=("--withhold=$INPUT_WITHHOLD")
        [ -z "$INPUT_POLICY" ] || words+=("--policy=$INPUT_POLICY")
        [ -z "$INPUT_FAIL_ON" ] || words+=("--fail-on=$INPUT_FAIL_ON")
        [ -z "$INPUT_BASELINE" ] || words+=("--baseline=$INPUT_BASELINE")
        [ -z "$INPUT_OUTPUT" ] || words+=("--output=$INPUT_OUTPUT")
        words+=(--)
        while IFS= read -r path; do
          [ -z "$path" ] || words+=("$path")
        done <<< "$INPUT_PATHS"
        "$REDACTLINT" "${words[@]}"
