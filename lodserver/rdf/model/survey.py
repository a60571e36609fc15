"""What the data says about itself: namespace, header and newest change."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date

from lodserver.rdf.dates import FIRST_YEAR, find_date
from lodserver.rdf.model.census import namespace_of
from lodserver.rdf.model.header import Headers, is_standard
from lodserver.rdf.model.ownership import with_owner
from lodserver.rdf.model.resources import Model, Resource, linked
from lodserver.rdf.model.roles import PART_KINDS, Role
from lodserver.rdf.model.supplements import is_mapping_set
from lodserver.rdf.namespaces import RDF, VANN, VOID, namespace_base, split_iri
from lodserver.rdf.terms import Graph, Properties, is_blank, is_iri, literals, text_of

# How much of the data a namespace must hold: one that the data names, and one that is guessed.
_DECLARED_SHARE = 0.5
_GUESSED_SHARE = 0.9
_ONTOLOGY_SHARE = 0.25  # Of what is on its host, that an ontology's own IRI must start.
_TERM_KINDS = ("concept", "class", "property", "collection")
_CHANGE_ROLES = (Role.MODIFIED, Role.CREATED, Role.DATE, Role.ISSUED)
_MOST_HEADERS_TRIED = 100
_TELLING_CONCEPT_SHARE = 0.25


class Survey:
    """One pass over a release, for all that is detected in it."""

    def __init__(self, graph: Graph, model: Model | None = None) -> None:
        self.model = model or Model.of(graph)
        self.headers = Headers(self.model)
        self._kinds: Counter[str] = Counter()
        self.untyped: Counter[str] = Counter()  # Would-be concepts, by the kind that they get.
        self._resources: Counter[str] = Counter()  # By their namespace.
        self._concepts: Counter[str] = Counter()  # By their namespace.
        self._scheme_sizes: Counter[str] = Counter()
        self._dates: dict[tuple[str, str], set[str]] = {}  # By namespace and role.
        self.triples = 0
        for subject, properties in graph.items():
            self.triples += sum(map(len, properties.values()))
            self._note(subject, properties)
        self._count_headers()
        concepts = self._kinds["concept"]
        self.headers.scheme_shares = {iri: n / concepts for iri, n in self._scheme_sizes.items()}
        # What the namespace is judged by: the concepts, unless they are a small part of the data.
        if self._concepts.total() > self._resources.total() * _TELLING_CONCEPT_SHARE:
            self._by_namespace = self._concepts
        else:
            self._by_namespace = self._without_standard_terms()

    @property
    def wholes(self) -> dict[str, Properties]:
        """The properties of each header."""
        return {header.iri: header.properties for header in self.headers.found}

    def _note(self, subject: str, properties: Properties) -> None:
        if is_blank(subject):
            self._note_dates("", self.model.schema.by_role(properties), _CHANGE_ROLES)
            return
        resource = Resource(subject, properties, self.model)
        is_header = resource.is_header
        if resource.kind in ("scheme", "resource", "collection") and subject.endswith("/"):
            namespace = subject  # One of these at a namespace belongs to it, not to the one above.
        else:
            namespace = namespace_of(subject)
        if is_header:
            # When a header was issued or first made is read elsewhere, and is no change.
            self._note_dates(namespace, resource.roles, [Role.MODIFIED])
        else:
            self._note_dates(namespace, resource.roles, _CHANGE_ROLES)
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
            self._resources[namespace] += 1

    def _note_dates(self, namespace: str, roles: Properties, wanted: Iterable[str]) -> None:
        for role in wanted:
            if role in roles:
                texts = self._dates.setdefault((namespace, role), set())
                for text in literals(roles, role):
                    day, _, _time = text.value[:40].partition("T")
                    texts.add(day)

    def _count_headers(self) -> None:
        """Counts headers only where they are the content: one is often beside its namespace."""
        if self.headers.of_role(Role.CATALOGUE) or not self._resources:
            counted = self.headers.found
        else:
            counted = self.headers.of_role(Role.SCHEME)
        self._resources.update(_namespaces_of(counted))

    def _without_standard_terms(self) -> Counter[str]:
        """The resources by namespace. Labels for the terms of SKOS do not make a file SKOS."""
        own_headers = self._own_headers()
        declares_a_standard = any(is_standard(iri) for iri in self._declared())
        if declares_a_standard or not (own_headers or self._concepts):
            return self._resources
        own = Counter(
            {iri: count for iri, count in self._resources.items() if not is_standard(iri)}
        )
        return own or _namespaces_of(own_headers) or self._resources

    def _own_headers(self) -> list[Resource]:
        return [header for header in self.headers.found if not is_standard(header.iri)]

    def _share(self, prefix: str, among: str = "") -> float:
        """How much of the data that starts with `among` starts with `prefix`."""
        return self._count_under(prefix) / (self._count_under(among) or 1)

    def _count_under(self, prefix: str) -> int:
        return sum(count for iri, count in self._by_namespace.items() if iri.startswith(prefix))

    def namespace(self) -> str | None:
        """The namespace that the data declares, or else one that is guessed from its IRIs."""
        return self.declared_namespace() or self._guess()

    def declared_namespace(self) -> str | None:
        """The namespace that a header names or stands at, if the data bears it out."""
        return (
            next((iri for iri, header in self.wholes.items() if is_mapping_set(header)), None)
            or self._uri_space()
            or self._named_by_headers()
            or self._of_scheme()
            or self._of_ontology()
        )

    def _uri_space(self) -> str | None:
        """The void:uriSpace at which the only header stands, if any of the data is in it.

        A collection's inverse links may be about more outside concepts than it has items.
        """
        if len(self.headers.found) != 1:
            return None
        (header,) = self.headers.found
        for space in literals(header.properties, VOID.uriSpace):
            at_header = namespace_base(space.value) == namespace_base(header.iri)
            if at_header and self._share(space.value):
                return space.value
        return None

    def _named_by_headers(self) -> str | None:
        """A declared namespace, or else a header's IRI, under which most of the data is."""
        imported = {header.iri for header in self.headers.of_role(Role.ONTOLOGY)}
        imported -= {header.iri for header in self.headers.not_imported()}
        shortest_first = sorted(self.wholes.keys() - imported, key=lambda iri: (len(iri), iri))
        for iri in self._declared() + shortest_first[:_MOST_HEADERS_TRIED]:
            namespace = self._borne_out(iri)
            if namespace:
                return namespace
        return None

    def _of_scheme(self) -> str | None:
        """The namespace of the only scheme with concepts, though it borrows more than it has."""
        schemes = self.headers.of_role(Role.SCHEME)
        filled = [scheme.iri for scheme in schemes if scheme.iri in self._scheme_sizes]
        if len(filled) != 1 or self.headers.is_ontology:
            return None
        (scheme,) = filled
        stem = namespace_base(scheme)
        under_it = self._count_under(f"{stem}/") + self._count_under(f"{stem}#")
        if under_it < self._scheme_sizes[scheme]:
            return None
        return self._borne_out(scheme, stem)

    def _of_ontology(self) -> str | None:
        """An ontology's namespace, judged on its host alone: it may have more terms of others."""
        if not self.headers.is_ontology or not self._is_vocabulary:
            return None
        own = [header.iri for header in self.headers.not_imported()]
        for iri in self._declared() + own:
            if is_standard(iri):
                continue
            host = "/".join(iri.split("/")[:3])
            namespace = self._borne_out(iri, host)
            if namespace:
                return namespace
        return None

    def _declared(self) -> list[str]:
        """The namespaces that the headers name. Those of standards count in their own file."""
        declared = []
        for header in self._own_headers() or self.headers.found:
            for predicate in (VANN.preferredNamespaceUri, VOID.uriSpace):
                for value in header.properties.get(predicate, ()):
                    declared.append(text_of(value).strip())
        return declared

    def _borne_out(self, iri: str, among: str = "") -> str | None:
        """The hash or slash namespace at `iri`, if it holds enough of the data under `among`."""
        enough = _ONTOLOGY_SHARE if among else _DECLARED_SHARE
        stem, _, _fragment = iri.partition("#")
        if is_iri(stem) and self._share(f"{stem}#", among) >= enough:
            return f"{stem}#"
        if is_iri(iri) and self._share(f"{iri.removesuffix('/')}/", among) >= enough:
            return iri
        return None

    def _guess(self) -> str | None:
        """The longest prefix that holds nearly all that the commonest host does."""
        counts: Counter[str] = Counter()
        for namespace, count in self._by_namespace.items():
            for prefix in _prefixes_of(namespace):
                counts[prefix] += count
        if not counts:
            return None
        host = max(counts, key=lambda prefix: (counts[prefix], -len(prefix)))
        enough = counts[host] * _GUESSED_SHARE
        on_host = [prefix for prefix in counts if prefix.startswith(host)]
        return max((prefix for prefix in on_host if counts[prefix] >= enough), key=len)

    def own_model(self, namespace: str | None = None) -> Model:
        """The model, with what is foreign to this namespace, or else to the detected one."""
        namespace = namespace or self.namespace()
        return with_owner(self.model, namespace) if namespace else self.model

    def root(self, namespace: str) -> str:
        """The scheme, dataset or ontology that stands for the whole, or ""."""
        return self.headers.root(namespace)

    @property
    def _is_vocabulary(self) -> bool:
        """Whether it has at least as many concepts and other terms as other resources."""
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
        first, today = str(FIRST_YEAR), date.today().isoformat()
        newest = ""
        for text in texts:
            changed = find_date(text)
            if changed and first <= changed.first_day <= today:
                newest = max(newest, changed.first_day)
        return newest


def _namespaces_of(headers: Iterable[Resource]) -> Counter[str]:
    """The number of these headers in each namespace."""
    counts: Counter[str] = Counter()
    for header in headers:
        namespace, _ = split_iri(header.iri)
        counts[namespace] += 1
    return counts


def _prefixes_of(namespace: str) -> list[str]:
    """The starts of `namespace` that could be a namespace themselves."""
    if namespace.count(":") == 1 and namespace.endswith(":"):
        return [namespace]  # It is merely the name of a URI scheme.
    if "://" in namespace:
        ends = re.compile(r"[/#]").finditer(namespace, namespace.find("//") + 2)
    else:
        ends = re.compile(r"[:/#]").finditer(namespace, namespace.find(":") + 1)
    return [namespace[: match.end()] for match in ends]
