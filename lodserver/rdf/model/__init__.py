"""The vocabulary model: what terms mean, what resources are, and how they are linked."""
