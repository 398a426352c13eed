"""Searches of the whole file, made once every page has been surveyed."""
