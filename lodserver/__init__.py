"""A Linked Data publishing server."""

from lodserver import compat

__version__ = "0.3.0"

compat.install()
