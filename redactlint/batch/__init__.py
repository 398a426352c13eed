"""Many files: finding them, isolating the work on each, spreading it over workers and writing the results."""
