"""The cache of files that passed with no redaction."""
