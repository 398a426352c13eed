"""Typeset a line of a scan again, by moving its pixels."""
