"""Measurements of lodserver beside its peers. Run them with `make bench`."""
