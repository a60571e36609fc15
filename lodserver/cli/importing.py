"""What the commands that import another server's configuration share."""

import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomli_w

from lodserver.cli.terminal import say
from lodserver.errors import SiteError
from lodserver.rdf.writing.files import replacing
from lodserver.site.config import parse_settings
from lodserver.site.folder import Site


class NewSettings:
    """A site's lodserver.toml, checked and ready to be written. It never replaces another."""

    def __init__(self, site: Site, table: Mapping[str, Any], origin: Path) -> None:
        self._site = site
        self._text = tomli_w.dumps(table, multiline_strings=True)
        self.settings = parse_settings(self._text.encode(), f"The settings made from {origin}")
        if site.config_file.exists() and site.config_file.read_bytes() != self._text.encode():
            raise SiteError(f"{site.config_file} exists. Name a new folder with --site.")

    def write(self) -> None:
        with replacing(self._site.config_file) as stream:
            stream.write(self._text)


def say_what_is_left(site: Site, left_out: Sequence[tuple[str, str]]) -> None:
    """Lists each setting that was not carried over with its reason, and the next step."""
    if left_out:
        say("Not carried over:")
    else:
        say("Every setting was carried over.")
    for setting, reason in left_out:
        say(f"  {setting}: {reason}")
    say(f"To serve it: lodserver serve --site {shlex.quote(str(site.root))}")
