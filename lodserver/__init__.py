"""A Linked Data publishing server."""

__version__ = "0.1.0"
