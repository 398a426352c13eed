"""Find the line of live text that each mark stands in, and measure its gap."""
