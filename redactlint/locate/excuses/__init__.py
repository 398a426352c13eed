"""Decide which hidden content has an innocent reason to be hidden. Nothing here knows of marks."""
