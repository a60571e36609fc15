"""The name of a store of prepared documents: a digest of all that a document depends on.

A store under another name is never read, so none can be stale.
"""

from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

import lodserver
from lodserver.site.generation import Generation
from lodserver.site.settings import Settings
from lodserver.web.pages.assets import OWN, Overrides

# The libraries that have a hand in what a document says.
_LIBRARIES = ("Babel", "Flask", "Jinja2", "markdown-it-py", "nh3", "pyicu-wheels", "Werkzeug")
_SOURCE_SUFFIXES = (".py", ".html", ".po", ".toml", ".css", ".js")


@cache
def program_digest() -> str:
    """A fingerprint of this program. A version number would miss the changes between two."""
    digest = sha256(" ".join(map(version, _LIBRARIES)).encode())
    for path in sorted(Path(lodserver.__file__).parent.rglob("*.*")):
        if path.suffix in _SOURCE_SUFFIXES:
            digest.update(path.read_bytes())
    return digest.hexdigest()


def state_digest(generation: Generation, settings: Settings, overrides: Overrides) -> str:
    """A fingerprint of the program, the generation, the settings and the site's own looks."""
    linked = [overrides.logo, overrides.stylesheet]
    if overrides.own_templates:
        linked = sorted(name for name in overrides.files if name.startswith(OWN))
    state = (
        program_digest(),
        generation.manifest.generation,
        settings,
        sorted(overrides.own_templates.items()),
        sorted(overrides.own_catalogues.items()),
        [(name, overrides.fingerprint(name)) for name in linked if name],
    )
    return sha256(repr(state).encode()).hexdigest()[:24]
