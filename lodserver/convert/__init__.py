"""Making RDF from tables, catalogue records and Dublin Core."""
