"""Search a page for withheld terms and personal identifiers, reading its print by OCR where it has no text."""
