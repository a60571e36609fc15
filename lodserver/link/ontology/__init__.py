"""Placing a thesaurus under an upper ontology."""
