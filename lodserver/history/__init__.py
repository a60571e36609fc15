"""How releases follow and differ from each other."""
