"""The rules by which w3id.org, or any Apache, leads from a vocabulary's IRIs to an export."""

import re
from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import unquote, urlsplit

from lodserver.progress import Progress
from lodserver.rdf.namespaces import namespace_base
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.web.export.routes import Routes
from lodserver.web.export.selection import Selection

_MOST_EXCEPTIONS = 8  # Of a dataset. More are worth a warning.
_TYPES = r"(text/html|text/turtle|application/rdf\+xml|application/ld\+json)"
_NEGOTIATION = f"""\
Header always set Access-Control-Allow-Origin *
Header always set Vary "Accept, Accept-Language"
Options -MultiViews
RewriteEngine On

# The first known format that the client takes, best without reservation. Otherwise RDF/XML.
RewriteCond %{{HTTP_ACCEPT}} {_TYPES}(?![^,]*q=0) [OR]
RewriteCond %{{HTTP_ACCEPT}} {_TYPES}(?![^,]*q=0(?:[.]0*)?\\s*(?:,|$))
RewriteRule ^ - [E=TYPE:%1]
RewriteRule ^ - [E=END:rdf]
RewriteCond %{{ENV:TYPE}} turtle
RewriteRule ^ - [E=END:ttl]
RewriteCond %{{ENV:TYPE}} json
RewriteRule ^ - [E=END:jsonld]
RewriteCond %{{QUERY_STRING}} ^page=([2-9]|[1-9][0-9]+)$
RewriteRule ^ - [E=PAGE:%1.]
"""
_DOCUMENT = "%{ENV:PAGE}about.%{ENV:END}"

Routed = tuple[Dataset, Routes]


def rule_files(selection: Selection, routed: list[Routed], progress: Progress) -> dict[str, str]:
    """A file for each top folder that the namespaces have. The one for most is w3id.htaccess."""
    by_folder: dict[str, list[Routed]] = defaultdict(list)
    for dataset, routes in routed:
        parts = urlsplit(namespace_base(dataset.paths.namespace))
        if parts.scheme in ("http", "https"):
            top = parts.path.strip("/").partition("/")[0]
            by_folder[f"{parts.scheme}://{parts.netloc}/{top}".rstrip("/")].append(
                (dataset, routes)
            )
    folders = sorted(by_folder, key=lambda one: ("//w3id.org" not in one, -len(by_folder[one])))
    files: dict[str, str] = {}
    for folder in folders:
        members = sorted(by_folder[folder], key=lambda one: -len(one[0].paths.namespace))
        site = selection.origin + selection.urls.prefix
        contacts = {dataset.settings.contact for dataset, _ in members} - {""}
        lines = [f"# The .htaccess for {folder}/, which leads to {site}/"]
        lines += [f"# Contact: {contact}" for contact in sorted(contacts)]
        lines.append(_NEGOTIATION)
        for dataset, routes in members:
            lines += _Rules(selection, dataset, routes, folder).lines(progress)
        name = f"w3id-{members[0][0].id}.htaccess" if files else "w3id.htaccess"
        files[name] = "\n".join(lines)
    return files


def _pattern(text: str) -> str:
    """A pattern for literal text, which holds nothing that Apache would take for its own."""
    escaped = re.sub(rb"[^\w/.-]", lambda byte: b"\\x%02x" % byte[0][0], text.encode())
    return escaped.decode().replace(".", r"\.")


class _Rules:
    """The rules of one dataset, with patterns that are relative to the address `folder`."""

    def __init__(self, selection: Selection, dataset: Dataset, routes: Routes, folder: str) -> None:
        self._selection = selection
        self._dataset = dataset
        self._routes = routes
        self._folder = unquote(urlsplit(folder).path)
        self._own = self._relative(namespace_base(dataset.paths.namespace)) or ""
        self._start = _pattern(f"{self._own}/") if self._own else ""

    def _relative(self, iri: str) -> str | None:
        path = unquote(urlsplit(iri).path)
        if not f"{path}/".startswith(f"{self._folder}/"):
            return None
        return path.removeprefix(self._folder).strip("/")

    def _see(self, pattern: str, documents: str, name: str = _DOCUMENT) -> str:
        target = self._selection.origin + re.sub(r"%|\$(?!1)", r"\\\g<0>", documents)
        escaping = ",NE" if "%" in documents else ""
        return f"RewriteRule ^{pattern}$ {target}{name} [R=303,QSD{escaping},L]"

    def lines(self, progress: Progress) -> Iterator[str]:
        """The lines that choose its language, and lead to its releases and its resources."""
        urls, dataset = self._selection.urls, self._dataset
        default, *_ = languages = self._routes.languages
        choice = "|".join(sorted(languages, key=len, reverse=True))
        yield f"# {dataset.id}"
        yield "RewriteCond %{ENV:TYPE} html"
        yield f"RewriteRule ^ - [E=END:{default}.html]"
        if len(languages) > 1:
            yield "RewriteCond %{ENV:TYPE} html"
            yield rf"RewriteCond %{{HTTP:Accept-Language}} (?:^|,)\s*({choice})\b"
            yield "RewriteRule ^ - [E=END:%1.html]"
        yield from self._versions()
        releases = urls.releases(dataset)
        yield self._see(rf"{self._start}version/(.+/about\.[\w.-]+)", f"{releases}/$1", "")
        yield self._see(
            rf"{self._start}version((?:/[^/]+)?)/?", f"{releases}$1/", "index.%{ENV:END}"
        )
        yield from self._exceptions(progress)
        home = urls.document(dataset, LATEST, dataset.latest.root, "")
        yield self._see(f"{_pattern(self._own)}/?", home)
        yield self._see(f"{self._start}(.+?)/?", f"{urls.release(dataset, LATEST)}/$1/")
        yield ""

    def _versions(self) -> Iterator[str]:
        """A rule for each shape that the version IRIs have."""
        urls, dataset = self._selection.urls, self._dataset
        shapes = defaultdict(list)
        for iri, release in dataset.version_iris.items():
            path = self._relative(iri.partition("#")[0])
            if not path:
                continue
            documents = urls.document(dataset, release.version, release.root, "")
            before, found, after = path.rpartition(release.version)
            if found:
                releases = urls.releases(dataset)
                general = documents.replace(f"{releases}/{release.version}", f"{releases}/$1", 1)
                shapes[before, after, general].append(_pattern(release.version))
            else:
                yield self._see(f"{_pattern(path)}/?", documents)
        for (before, after, documents), versions in shapes.items():
            pattern = f"{_pattern(before)}({'|'.join(versions)}){_pattern(after)}/?"
            yield self._see(pattern, documents)

    def _exceptions(self, progress: Progress) -> Iterator[str]:
        """The rules for the IRIs whose documents are not where their paths would have them."""
        urls, dataset = self._selection.urls, self._dataset
        release = dataset.stored[-1]
        odd = []
        for iri, card in release.index.cards(list(release.index.states(None))).items():
            path = self._relative(iri)
            is_here = urlsplit(iri).netloc == urlsplit(release.paths.namespace).netloc
            if (
                not is_here
                or path in (None, self._own)
                or "#" in iri
                or "?" in iri
                or card.is_foreign
            ):
                continue
            documents = urls.document(dataset, LATEST, iri, "")
            if "~" in documents.removeprefix(urls.releases(dataset)):
                odd.append(self._see(f"{_pattern(path or '')}/?", documents))
        if len(odd) > _MOST_EXCEPTIONS:
            progress.warn(
                f"{len(odd):,} IRIs of '{dataset.id}' lie outside its namespace or have unusual "
                "characters, so each has a line of its own in the rules for w3id.org."
            )
        yield from odd
