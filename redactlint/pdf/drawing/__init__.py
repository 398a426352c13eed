"""Render a page with PDFium, with and without some of its objects."""
