"""Find the coordinates in a file that still reveal the width of removed text."""
