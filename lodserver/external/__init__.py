"""Talking to a SPARQL store that runs elsewhere."""
