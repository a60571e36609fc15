"""What the data says about itself: namespace, header, newest change and id."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from urllib.parse import urlsplit

from lodserver.publish.versioning import VERSION_PROPERTIES as VERSION_PROPERTIES
from lodserver.publish.versioning import declared_version as declared_version
from lodserver.rdf.header import Headers, is_standard
from lodserver.rdf.model import Model, Resource, linked, namespace_of
from lodserver.rdf.namespaces import DC, DCT, RDF, VANN, VOID, namespace_base, split_iri
from lodserver.rdf.roles import PART_KINDS, Role
from lodserver.rdf.schema import Schema, names_of
from lodserver.rdf.terms import Graph, Properties, is_blank, is_iri, literals, text_of
from lodserver.site.dates import FIRST_YEAR, find_date
from lodserver.site.versions import is_name, slug

# How much of the data a namespace must hold: one that the data names, and one that is guessed.
_DECLARED_SHARE = 0.5
_GUESSED_SHARE = 0.9
_ONTOLOGY_SHARE = 0.25  # Of what is on its host, that an ontology's own IRI must start.
_TERM_KINDS = ("concept", "class", "property", "collection")
_CHANGE_ROLES = (Role.MODIFIED, Role.CREATED, Role.DATE, Role.ISSUED)
_NO_ID = re.compile(
    r"ns\d*|ex|base|id|input|data|def|vocab|voc|current|latest|main|index|core|default|rdf|skos"
    r"|(concept|resource|term|item|page|dataset|scheme|conceptscheme|concept-scheme)s?"
    r"|ontology|thesaurus|vocabulary|catalog|catalogue|v\d[\d.]*|[0-9a-f-]{32,}"
)


class Survey:
    """One pass over a release, for all that is detected in it."""

    def __init__(self, graph: Graph, model: Model | None = None) -> None:
        self.model = model or Model.of(graph)
        self.headers = Headers(self.model)
        self._kinds: Counter[str] = Counter()
        self.untyped: Counter[str] = Counter()  # Would-be concepts, by the kind that they get.
        self._all: Counter[str] = Counter()  # Resources by their namespace.
        self._concepts: Counter[str] = Counter()
        self._scheme_sizes: Counter[str] = Counter()
        self._dates: dict[tuple[str, str], set[str]] = {}  # By namespace and role.
        self.triples = 0
        for subject, properties in graph.items():
            self.triples += sum(map(len, properties.values()))
            self._note(subject, properties)
        self._count_headers()
        concepts = self._kinds["concept"]
        self.headers.scheme_shares = {iri: n / concepts for iri, n in self._scheme_sizes.items()}
        if self._concepts.total() * 4 > self._all.total():
            self._parents = self._concepts
        else:
            self._parents = self._without_standard_terms()

    @property
    def wholes(self) -> dict[str, Properties]:
        """The properties of each header."""
        return {header.iri: header.properties for header in self.headers.found}

    def _note(self, subject: str, properties: Properties) -> None:
        if is_blank(subject):
            self._note_dates("", self.model.schema.by_role(properties), _CHANGE_ROLES)
            return
        resource = Resource(subject, properties, self.model)
        namespace, is_header = namespace_of(subject), resource.is_header
        if resource.kind in ("scheme", "resource", "collection"):
            # One of these at a namespace belongs to it, and not to the one above.
            namespace = subject if subject.endswith("/") else namespace
        # When a header was issued or first made is read elsewhere, and is no change.
        self._note_dates(
            namespace, resource.roles, (Role.MODIFIED,) if is_header else _CHANGE_ROLES
        )
        self._kinds[resource.kind] += 1
        looks_like_concept = resource.kind == "concept" or Role.PREFERRED_LABEL in resource.roles
        if looks_like_concept and RDF.type not in properties:
            self.untyped[resource.kind] += 1
        if resource.kind == "concept":
            self._concepts[namespace] += 1
            self._scheme_sizes.update(set(linked(resource.roles, Role.IN_SCHEME)))
        if is_header:
            self.headers.found.append(resource)
        elif resource.kind not in PART_KINDS:
            self._all[namespace] += 1

    def _note_dates(self, namespace: str, roles: Properties, wanted: Iterable[str]) -> None:
        for role in wanted:
            if role in roles:
                texts = self._dates.setdefault((namespace, role), set())
                texts.update(text.value[:40].partition("T")[0] for text in literals(roles, role))

    def _count_headers(self) -> None:
        """A header is often beside its namespace, so it counts only where it is the content."""
        headers = self.headers
        counted = headers.of_role(Role.SCHEME)
        if headers.of_role(Role.CATALOGUE) or not self._all:
            counted = headers.found
        self._all.update(split_iri(header.iri)[0] for header in counted)

    def _without_standard_terms(self) -> Counter[str]:
        """Labels for the terms of SKOS do not make a file SKOS itself."""
        own = Counter({n: count for n, count in self._all.items() if not is_standard(n)})
        own_headers = [header for header in self.headers.found if not is_standard(header.iri)]
        if any(map(is_standard, self._declared())) or not (own_headers or self._concepts):
            return self._all
        return own or Counter(split_iri(header.iri)[0] for header in own_headers) or self._all

    def _share(self, prefix: str, among: str = "") -> float:
        """How much of the data that starts with `among` starts with `prefix`."""
        counts = self._parents.items()
        inside = sum(count for parent, count in counts if parent.startswith(prefix))
        return inside / (sum(count for parent, count in counts if parent.startswith(among)) or 1)

    def namespace(self) -> str | None:
        return self.declared_namespace() or self._guess()

    def declared_namespace(self) -> str | None:
        """The namespace that a header names or stands at, if the data bears it out."""
        headers = self.headers.found
        if len(headers) == 1:
            # A collection's inverse links may be about more outside concepts than it has items.
            for space in literals(headers[0].properties, VOID.uriSpace):
                at_header = namespace_base(space.value) == namespace_base(headers[0].iri)
                if at_header and self._share(space.value):
                    return space.value
        declared = self._declared()
        imported = {h.iri for h in self.headers.of_role(Role.ONTOLOGY)}
        imported -= {header.iri for header in self.headers.not_imported()}
        for iri in [
            *declared,
            *sorted(self.wholes.keys() - imported, key=lambda i: (len(i), i))[:100],
        ]:
            if namespace := self._borne_out(iri):
                return namespace
        if self.headers.is_ontology and self._is_vocabulary:
            # An ontology may declare more terms of others than it has of its own.
            for iri in [*declared, *(header.iri for header in self.headers.not_imported())]:
                host = "/".join(iri.split("/")[:3])
                if not is_standard(iri) and (namespace := self._borne_out(iri, host)):
                    return namespace
        return None

    def _declared(self) -> list[str]:
        """The namespaces that the headers name. Those of standards count in their own file."""
        own = [header for header in self.headers.found if not is_standard(header.iri)]
        return [
            text_of(value).strip()
            for header in own or self.headers.found
            for predicate in (VANN.preferredNamespaceUri, VOID.uriSpace)
            for value in header.properties.get(predicate, ())
        ]

    def _borne_out(self, iri: str, among: str = "") -> str | None:
        enough = _ONTOLOGY_SHARE if among else _DECLARED_SHARE
        stem = iri.partition("#")[0]
        if is_iri(stem) and self._share(f"{stem}#", among) >= enough:
            return f"{stem}#"
        if is_iri(iri) and self._share(f"{iri.removesuffix('/')}/", among) >= enough:
            return iri
        return None

    def _guess(self) -> str | None:
        """The longest prefix that holds nearly all that the commonest host does."""
        prefixes: Counter[str] = Counter()
        for parent, count in self._parents.items():
            for prefix in _prefixes_of(parent):
                prefixes[prefix] += count
        if not prefixes:
            return None
        host = max(prefixes, key=lambda prefix: (prefixes[prefix], -len(prefix)))
        enough = prefixes[host] * _GUESSED_SHARE
        return max((p for p in prefixes if p.startswith(host) and prefixes[p] >= enough), key=len)

    def root(self, namespace: str) -> str:
        """The scheme, dataset or ontology that stands for the whole, or ""."""
        return self.headers.root(namespace)

    @property
    def _is_vocabulary(self) -> bool:
        return sum(self._kinds[kind] for kind in _TERM_KINDS) >= self._kinds["resource"]

    def newest_change(self, namespace: str) -> str:
        """The day of the newest change that the release records of its own resources, or ""."""
        # The date of a book or an event is no change to the data about it.
        roles = _CHANGE_ROLES if self._is_vocabulary else (Role.MODIFIED,)
        base = namespace_base(namespace)
        texts: set[str] = set()
        for (parent, role), found in self._dates.items():
            if role in roles and (not parent or parent.startswith(base)):
                texts |= found
        days = (found.first_day for found in map(find_date, texts) if found)
        first, today = str(FIRST_YEAR), date.today().isoformat()
        return max((day for day in days if first <= day <= today), default="")


def _prefixes_of(namespace: str) -> list[str]:
    """The starts of `namespace` that could be a namespace themselves."""
    if "://" in namespace:
        ends = re.compile(r"[/#]").finditer(namespace, namespace.find("//") + 2)
    else:
        ends = re.compile(r"[:/#]").finditer(namespace, namespace.find(":") + 1)
    found = [namespace[: match.end()] for match in ends]
    is_scheme_name = namespace.count(":") == 1 and namespace.endswith(":")
    return [namespace] if is_scheme_name else found


def suggested_id(namespace: str, root: Properties, prefixes: Mapping[str, str], stem: str) -> str:
    return suggested_ids(namespace, root, prefixes, stem)[0]


def suggested_ids(
    namespace: str, root: Properties, prefixes: Mapping[str, str], stem: str, root_iri: str = ""
) -> list[str]:
    """What a dataset could be called, best first. `stem` is the name of its file."""
    base = namespace_base(namespace)
    roles = Schema().by_role(root)
    declared = literals(root, VANN.preferredNamespacePrefix, DCT.identifier, DC.identifier)
    names = [literal.value for literal in declared]
    root_name = _without_ending(split_iri(namespace_base(root_iri))[1])
    # Where many vocabularies share a namespace, each has a header beside it, or a file in it.
    is_file = root_iri.endswith((".owl", ".rdf", ".ttl", ".obo"))
    if is_file or not root_iri.startswith(base):
        names.append(_without_version(root_name) if is_file else root_name)
    # Short prefixes, and several for one namespace, are an author's shorthand.
    own_prefixes = [name for name, iri in prefixes.items() if namespace_base(iri) == base]
    if len(own_prefixes) == 1 and len(own_prefixes[0]) > 2:
        names += own_prefixes
    parts = urlsplit(base)
    segments = [_without_ending(segment) for segment in re.split(r"[/:]", parts.path)]
    # Of …/L05/current or …/foaf/0.1, the name before the version.
    if len(segments) > 1 and re.fullmatch(r"current|latest|v?\d+(\.\d+)*", segments[-1]):
        segments.pop()
    names += [segments[-1], *(name for name in own_prefixes if len(name) > 2), root_name]
    names.append(_without_version(stem))
    names += reversed(segments)
    names += (parts.hostname or "").split(".")[-2:-1]
    names += [slug(title) for title in names_of(roles).values()]
    usable = [name for name in (text.strip().lower() for text in names) if _is_id(name)]
    return list(dict.fromkeys(usable)) or ["data"]


def _without_ending(name: str) -> str:
    return re.sub(r"\.(owl|rdf|rdfs|ttl|obo|xml|php|html?)$", "", name)


def _without_version(file_name: str) -> str:
    return re.sub(r"[-_. ]+v?\d.*", "", file_name)


def _is_id(name: str) -> bool:
    return is_name(name) and name[0].isalpha() and len(name) > 1 and not _NO_ID.fullmatch(name)
