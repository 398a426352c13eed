"""Helpers for text: spelling out glyphs, recognising labels, and matching secrets."""
