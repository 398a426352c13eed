"""Find and repair PDF redactions that leak."""
