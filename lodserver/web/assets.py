"""The style sheets, scripts and templates that ship in the package, and a site's own."""

import re
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path

from jinja2 import (
    ChoiceLoader,
    Environment,
    FileSystemLoader,
    PackageLoader,
    PrefixLoader,
    StrictUndefined,
)
from jinja2.ext import Extension

from lodserver.site.folder import Site
from lodserver.site.settings import Settings

FOLDER = Path(__file__).parent / "static"
OWN = "site/"  # What the names of a site's own files start with.
MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
    ".woff2": "font/woff2",
}


def _files(folder: Path) -> dict[str, Path]:
    found = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {name: path for name, path in found.items() if path.is_file() and "/." not in f"/{name}"}


def _fingerprint(path: Path) -> str:
    """Changes with the file, so that browsers may keep it for good."""
    return sha256(path.read_bytes()).hexdigest()[:8]


class _Unindent(Extension):
    """Indentation is for the template's reader, and would only fill the cache."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return re.sub(r"(?m)^ +", "", source)


def _environment(*folders: Path) -> Environment:
    standard = PackageLoader("lodserver.web")
    own = FileSystemLoader(folders, "utf-8-sig")
    return Environment(
        loader=ChoiceLoader([own, standard, PrefixLoader({"standard": standard})]),
        extensions=[_Unindent],
        autoescape=True,
        trim_blocks=True,
        undefined=StrictUndefined,
        auto_reload=False,
    )


_standard_environment = cache(_environment)


class Overrides:
    """The package's files and templates, with those of one site."""

    def __init__(self, site: Site, settings: Settings) -> None:
        self._site = site
        self.files = _files(FOLDER) | {OWN + n: path for n, path in _files(site.static).items()}
        self.fingerprint = cache(lambda name, files=self.files: _fingerprint(files[name]))
        self.logo, self.stylesheet = (
            OWN + name if OWN + name in self.files else ""
            for name in (settings.logo, settings.stylesheet)
        )

    @cached_property
    def templates(self) -> Environment:
        folder = self._site.templates
        return _environment(folder) if folder.is_dir() else _standard_environment()
