"""A site on disk: its configuration, release archive and generations."""
