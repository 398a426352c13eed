"""What lies under a mark or a cover: graphics, annotation and field data, and withheld terms."""
