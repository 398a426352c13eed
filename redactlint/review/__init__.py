"""The review page: a person decides about each place in a release, and then has it repaired."""
