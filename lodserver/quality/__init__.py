"""Checks of a vocabulary: those of SKOS, of good practice, and a publisher's own."""
