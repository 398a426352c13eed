"""Open, triage, interpret, render and edit PDF files. Nothing here knows what a redaction is."""
