"""The style sheets, scripts and templates that ship in the package, and a site's own."""

import re
import sys
import threading
from collections.abc import Callable, Hashable, Mapping
from functools import cache
from hashlib import sha256
from pathlib import Path

from cachetools import FIFOCache
from jinja2 import Environment, FunctionLoader
from markupsafe import Markup

from lodserver.errors import SiteError
from lodserver.rdf.languages import conventional_case
from lodserver.site.folder import Site
from lodserver.site.settings import LANGUAGE, Settings
from lodserver.web.pages.i18n import (
    INTERFACE_LANGUAGES,
    Interface,
    interface_language,
    standard_interface,
)
from lodserver.web.pages.templating import template_environment

FOLDER = Path(__file__).parent.parent / "static"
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
_FRAGMENT_BYTES = 2_000_000
_BYTES_FOR_A_KEY = 700  # About what the cache needs for a fragment, apart from its text.

_standard_environment = cache(template_environment)


def _files(folder: Path) -> dict[str, Path]:
    """The files below `folder` by their relative names, without hidden ones."""
    files = {}
    for path in folder.rglob("*"):
        relative = path.relative_to(folder)
        is_hidden = any(part.startswith(".") for part in relative.parts)
        if path.is_file() and not is_hidden:
            files[relative.as_posix()] = path
    return files


def _fingerprint(path: Path) -> str:
    """A digest of the file for its address, so that browsers may cache it for good."""
    try:
        return sha256(path.read_bytes()).hexdigest()[:8]
    except FileNotFoundError:
        return ""  # Removed from a site whose earlier state is still in service.


def read_templates(site: Site) -> dict[str, str]:
    """The site's own templates by name. They are read at once, so that no later edit shows."""
    sources = {}
    for name, path in _files(site.templates).items():
        try:
            sources[name] = path.read_text("utf-8-sig")
        except UnicodeDecodeError:
            if name.endswith((".html", ".xml")):
                raise SiteError(f"{path} is not UTF-8. Save it so.") from None
    return sources


def read_catalogues(site: Site) -> dict[str, bytes]:
    """The site's own .po files, by their language."""
    found = {}
    for path in sorted(site.translations.glob("[!.]*.po")):
        tag = conventional_case(path.stem.replace("_", "-"))
        pattern, _ = LANGUAGE
        if not re.fullmatch(pattern, tag):
            raise SiteError(f"{path} names no language. Name it like de.po or pt-BR.po.")
        found[tag] = path.read_bytes()
    return found


def _fragment_size(fragment: Markup) -> int:
    return min(_FRAGMENT_BYTES, sys.getsizeof(fragment) + _BYTES_FOR_A_KEY)


class Overrides:
    """The package's files and templates, with those of one site."""

    def __init__(
        self,
        site: Site,
        settings: Settings,
        own_templates: Mapping[str, str] | None = None,
        own_catalogues: Mapping[str, bytes] | None = None,
    ) -> None:
        """The site's templates and catalogues are read from its folder, unless they are given."""
        if own_templates is None:
            own_templates = read_templates(site)
        if own_catalogues is None:
            own_catalogues = read_catalogues(site)
        self.own_templates = own_templates
        self.own_catalogues = own_catalogues
        self._own_loader = _loader(site.templates, own_templates)
        self._environments: dict[str, Environment] = {}
        self._own_interfaces = {
            tag: Interface(tag, (str(site.translations / f"{tag}.po"), data))
            for tag, data in own_catalogues.items()
        }
        self.interface_languages = tuple(sorted({*INTERFACE_LANGUAGES, *self._own_interfaces}))

        files = _files(FOLDER)
        for name, path in _files(site.static).items():
            files[OWN + name] = path
        self.files = files
        self.fingerprint = cache(lambda name: _fingerprint(files[name]))
        self.logo = self._own_file(settings.logo)
        self.stylesheet = self._own_file(settings.stylesheet)

        # First in, first out: keeping track of use would cost more than making one again.
        self.fragments: FIFOCache[Hashable, Markup] = FIFOCache(_FRAGMENT_BYTES, _fragment_size)
        self._fragments_lock = threading.Lock()

    def _own_file(self, name: str) -> str:
        """What a file of the site is called in `files`, or "" if there is no such file."""
        return OWN + name if OWN + name in self.files else ""

    def interface(self, language: str) -> Interface:
        """The interface for a reader of `language`."""
        tag = interface_language(language, self.interface_languages)
        return self._own_interfaces.get(tag) or standard_interface(tag)

    def templates(self, tag: str) -> Environment:
        """The templates for the interface in the language `tag`."""
        if not self.own_templates and tag not in self._own_interfaces:
            return _standard_environment(self.interface(tag))
        if tag not in self._environments:
            self._environments[tag] = template_environment(self.interface(tag), self._own_loader)
        return self._environments[tag]

    def fragment(self, key: Hashable, make: Callable[..., str], *arguments: object) -> Markup:
        """HTML that many pages have in common: `make(*arguments)`, cached under `key`."""
        with self._fragments_lock:
            try:
                return self.fragments[key]
            except KeyError:
                pass
        fragment = Markup(make(*arguments))  # Not under the lock, as it may include others.
        with self._fragments_lock:
            self.fragments[key] = fragment
        return fragment


def _loader(folder: Path, sources: Mapping[str, str]) -> FunctionLoader:
    """A loader of `sources` whose errors name the files in `folder`."""

    def load(name: str) -> tuple[str, str, None] | None:
        if name not in sources:
            return None
        return sources[name], str(folder / name), None

    return FunctionLoader(load)
