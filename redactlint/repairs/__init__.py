"""The edits that rules ask for, one module for each kind."""
