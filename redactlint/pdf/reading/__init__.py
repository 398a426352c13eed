"""What does a page paint? Open a file, check it against the limits, and interpret its pages."""
