"""What lies under a mark or a cover: glyphs, graphics, and annotation and field data."""
