"""Documents that are made ahead of their first request, and kept on disk."""
