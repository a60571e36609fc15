"""Releases that are read from an external store, by SPARQL."""
