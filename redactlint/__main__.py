"""`python -m redactlint`."""

from redactlint.cli import main

raise SystemExit(main())
