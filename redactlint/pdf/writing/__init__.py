"""Edit pages and images, and save the result in one form."""
