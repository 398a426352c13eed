"""Typeset a line of live text again."""
