"""Writing a site as static files."""
