"""SKOS from what thesaurus editors keep: tables and tagged text."""
