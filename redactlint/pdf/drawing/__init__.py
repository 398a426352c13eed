"""What does a page look like, with and without some of what it paints? PDFium answers."""
