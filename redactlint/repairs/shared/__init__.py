"""What the repairs of live text and of scans have in common."""
