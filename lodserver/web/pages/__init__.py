"""Turning data into the parts of a page."""
