"""Writing the archive, and building a generation from it."""
