"""Questions to one release: descriptions, labels, hierarchy and search."""
