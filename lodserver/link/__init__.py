"""Linking a vocabulary to others, and to an upper ontology."""
