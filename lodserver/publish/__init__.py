"""From files to a release to a generation: the only code that writes to a site."""
