"""The style sheets, scripts and templates that ship in the package, and a site's own."""

import re
from collections.abc import Callable, Hashable, Mapping
from functools import cache
from hashlib import sha256
from pathlib import Path

from jinja2 import (
    BaseLoader,
    ChoiceLoader,
    DictLoader,
    Environment,
    FunctionLoader,
    PackageLoader,
    PrefixLoader,
    StrictUndefined,
)
from jinja2.ext import Extension
from markupsafe import Markup

from lodserver.errors import SiteError
from lodserver.rdf.languages import conventional_case
from lodserver.site.folder import Site
from lodserver.site.settings import LANGUAGE, Settings
from lodserver.web.i18n import (
    INTERFACE_LANGUAGES,
    Interface,
    interface_language,
    standard_interface,
)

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
_FIXED_WORDS = re.compile(r"""\{\{ _\((["'])([^"'\\]*)\1\) \}\}""")


def _files(folder: Path) -> dict[str, Path]:
    found = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {name: path for name, path in found.items() if path.is_file() and "/." not in f"/{name}"}


def _fingerprint(path: Path) -> str:
    """Changes with the file, so that browsers may keep it for good."""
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
        if not re.fullmatch(LANGUAGE[0], tag):
            raise SiteError(f"{path} names no language. Name it like de.po or pt-BR.po.")
        found[tag] = path.read_bytes()
    return found


def _environment(interface: Interface, own_loader: BaseLoader | None = None) -> Environment:
    gettext = interface.gettext

    class Preparing(Extension):
        """Drops indentation, which would only fill the cache, and translates fixed words once."""

        def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
            source = re.sub(r"(?m)^ +", "", source)
            return _FIXED_WORDS.sub(lambda call: f"{{{{ {gettext(call[2])!r} }}}}", source)

    standard = PackageLoader("lodserver.web")
    own = own_loader or DictLoader({})
    return Environment(
        loader=ChoiceLoader([own, standard, PrefixLoader({"standard": standard})]),
        extensions=[Preparing],
        autoescape=True,
        trim_blocks=True,
        undefined=StrictUndefined,
        auto_reload=False,
    )


_standard_environment = cache(_environment)


class Overrides:
    """The package's files and templates, with those of one site."""

    def __init__(
        self,
        site: Site,
        settings: Settings,
        own_templates: Mapping[str, str] | None = None,
        own_catalogues: Mapping[str, bytes] | None = None,
    ) -> None:
        own = self.own_templates = read_templates(site) if own_templates is None else own_templates
        loader = FunctionLoader(
            lambda name: (own[name], str(site.templates / name), None) if name in own else None
        )
        self.own_catalogues = read_catalogues(site) if own_catalogues is None else own_catalogues
        interfaces = {
            tag: Interface(tag, (str(site.translations / f"{tag}.po"), data))
            for tag, data in self.own_catalogues.items()
        }
        offered = self.interface_languages = tuple(sorted({*INTERFACE_LANGUAGES, *interfaces}))

        def interface(language: str) -> Interface:
            tag = interface_language(language, offered)
            return interfaces.get(tag) or standard_interface(tag)

        @cache
        def templates(tag: str) -> Environment:
            if own or tag in interfaces:
                return _environment(interface(tag), loader)
            return _standard_environment(interface(tag))

        self.interface: Callable[[str], Interface] = interface  # For a reader of a language.
        self.templates: Callable[[str], Environment] = templates  # By the interface's language.
        self.fragments: dict[Hashable, Markup] = {}  # What many pages have in common.
        self.files = _files(FOLDER) | {OWN + n: path for n, path in _files(site.static).items()}
        self.fingerprint = cache(lambda name, files=self.files: _fingerprint(files[name]))
        self.logo, self.stylesheet = (
            OWN + name if OWN + name in self.files else ""
            for name in (settings.logo, settings.stylesheet)
        )
