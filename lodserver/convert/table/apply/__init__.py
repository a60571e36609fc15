"""From entries to the statements of SKOS."""
