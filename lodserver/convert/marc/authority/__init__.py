"""MARC 21 authority records as a SKOS thesaurus."""
