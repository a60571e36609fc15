"""Terms, graphs, and reading and writing RDF."""
