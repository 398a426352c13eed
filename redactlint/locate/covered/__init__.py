"""Which hidden content is covered: once meant to be seen in its place, and with no innocent reason to be hidden."""
