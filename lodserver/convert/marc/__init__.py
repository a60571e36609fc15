"""From MARC 21 catalogue records to a connected graph in Dublin Core terms and FOAF."""
