"""Guessing what columns mean and how a hierarchy is laid out, where a file does not say."""
