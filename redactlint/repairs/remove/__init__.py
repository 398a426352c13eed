"""Repairs that take content out of the file."""
