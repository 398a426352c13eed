"""Edit pages and images, and save the result in a canonical form."""
