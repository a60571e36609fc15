"""Comparisons of releases, made once for all workers and cached in SQLite."""
