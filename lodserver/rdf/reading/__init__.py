"""The one reader behind every command: from files as people have them to triples."""
