"""The header: the resource that stands for a whole release, and what it says of it."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from lodserver.rdf.model.resources import Model, Resource, linked, worded
from lodserver.rdf.model.roles import HEADER_ROLES, NAME_ROLES, Role
from lodserver.rdf.model.schema import STANDARD_NAMESPACES
from lodserver.rdf.namespaces import (
    DC,
    DCAT,
    DCT,
    OWL,
    SCHEMA,
    SCHEMA_HTTPS,
    namespace_base,
    split_iri,
)
from lodserver.rdf.terms import Literal, Properties, Term, is_iri, nodes, text_of, without_repeats

# Of several schemes, the main one holds this share of all concepts.
_MAIN_SCHEME_SHARE = 0.9
MAIL_ADDRESS = r"(mailto:)?[\w.+-]+@[\w.-]+"
_PUBLISHERS = (DCT.publisher, DC.publisher, SCHEMA.publisher, SCHEMA_HTTPS.publisher)
_CREATORS = (DCT.creator, DC.creator, SCHEMA.creator, SCHEMA_HTTPS.creator)
_TOPICS = (
    DCT.subject,
    DC.subject,
    DCAT.theme,
    DCAT.keyword,
    SCHEMA.keywords,
    SCHEMA_HTTPS.keywords,
)
DESCRIBING_ROLES = (Role.DESCRIPTION, Role.DEFINITION, Role.COMMENT)
_MOST_TOPICS = 20
_MOST_NAMES = 5
_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def spellings_of_namespace(namespace: str) -> list[str]:
    """The IRIs at which a header stands for this namespace."""
    base = namespace_base(namespace)
    return [base, f"{base}/", f"{base}#", f"{base}:"]


def is_standard(iri: str) -> bool:
    """Whether `iri` is a standard vocabulary, or one of its terms."""
    return f"{iri}#".startswith(STANDARD_NAMESPACES) or f"{iri}/" in STANDARD_NAMESPACES


@dataclass
class Headers:
    """The schemes, catalogues, datasets and ontologies that a release describes."""

    model: Model
    found: list[Resource] = field(default_factory=list)
    scheme_shares: Mapping[str, float] = field(default_factory=dict)  # Of all concepts.

    @property
    def is_ontology(self) -> bool:
        """Whether the release has more classes and properties than concepts."""
        return self.model.nature == "ontology"

    def of_role(self, role: str) -> list[Resource]:
        """The headers of one type, such as `Role.SCHEME`."""
        if role == Role.SCHEME:
            return [header for header in self.found if header.kind == "scheme"]
        schema = self.model.schema
        return [header for header in self.found if role in schema.types(header.roles)]

    def not_imported(self) -> list[Resource]:
        """The ontologies that no other one imports."""
        ontologies = self.of_role(Role.ONTOLOGY)
        imported = set()
        for ontology in ontologies:
            for iri in linked(ontology.roles, OWL.imports):
                imported.add(namespace_base(iri))
        return [ontology for ontology in ontologies if namespace_base(ontology.iri) not in imported]

    def root(self, namespace: str) -> str:
        """The IRI of the resource that stands for the whole, or ""."""
        addresses = spellings_of_namespace(namespace)
        for role in HEADER_ROLES:
            for header in self.of_role(role):
                if header.iri in addresses:
                    return header.iri
        at_namespace = [self.model.resource(iri) for iri in addresses if iri in self.model.graph]
        for resource in at_namespace:
            if resource.kind == "collection":
                return resource.iri
        main = self._main(namespace)
        if main:
            return main.iri
        for resource in at_namespace:
            if resource.kind in ("resource", "part"):
                return resource.iri
        return ""

    def _main(self, namespace: str) -> Resource | None:
        """The header that stands out among those of its role. The first role with one decides."""
        roles = list(HEADER_ROLES)
        if self.is_ontology:
            roles.insert(0, Role.ONTOLOGY)
        for role in roles:
            main = self._main_of_role(role, namespace_base(namespace))
            if main:
                return main
        return None

    def _main_of_role(self, role: str, base: str) -> Resource | None:
        """The one header of this role that stands out, if one does."""
        candidates = self.not_imported() if role == Role.ONTOLOGY else self.of_role(role)
        own = [header for header in candidates if self._may_be_own(header, role, base)]
        holding_most = [header for header in own if self._holds_most_concepts(header)]
        inside = [header for header in own if header.iri.startswith(base)]
        versioned = [header for header in inside if _has_version(header)]
        for narrowed in (own, holding_most, inside, versioned):
            if len(narrowed) == 1:
                return narrowed[0]
        return None

    def _holds_most_concepts(self, header: Resource) -> bool:
        return self.scheme_shares.get(header.iri, 0) >= _MAIN_SCHEME_SHARE

    def _may_be_own(self, header: Resource, role: str, base: str) -> bool:
        """Whether a header may be the release's own.

        Files also describe what they use: an ontology, or the scheme of a mapping's target.
        """
        if header.iri.startswith(base):
            return True
        if role == Role.ONTOLOGY:
            own_base = namespace_base(header.iri)
            is_namesake = split_iri(own_base)[1] == split_iri(base)[1]
            if base.startswith(own_base) or (is_namesake and host_of(own_base) == host_of(base)):
                return True
            return self.is_ontology and not is_standard(header.iri)
        if role == Role.SCHEME and self.scheme_shares and header.iri not in self.scheme_shares:
            return host_of(header.iri) == host_of(base)
        return True

    def together(self, root: str, namespace: str) -> list[Resource]:
        """The root, then the other headers that describe the same whole."""
        if not root:
            return []
        main = self.model.resource(root)
        addresses = {*spellings_of_namespace(namespace), *spellings_of_namespace(root)}
        found = [main]
        for other in self.found:
            if other.iri == root or other.kind == "scheme":
                continue
            if other.iri in addresses or self._is_dataset_of(other, main, namespace):
                found.append(other)
        return found

    def _is_dataset_of(self, header: Resource, scheme: Resource, namespace: str) -> bool:
        """Whether `header` is a dataset in the namespace that links to `scheme`."""
        return (
            scheme.kind == "scheme"
            and header.iri.startswith(namespace_base(namespace))
            and Role.DATASET in self.model.schema.types(header.roles)
            and scheme.iri in nodes(header.properties, *header.properties)
        )

    def ontologies(self, root: str, namespace: str) -> list[Resource]:
        """The headers whose IRIs stand for the whole release, as an ontology's does in OWL."""
        together = self.together(root, namespace)
        own = {header.iri for header in together}
        found = {}
        if self.is_ontology:
            found = {header.iri: header for header in together}
        for ontology in self.of_role(Role.ONTOLOGY):
            # The modules of an ontology lie beside it. Those on other hosts are merely mentioned.
            is_module = self.is_ontology and host_of(ontology.iri) == host_of(root or namespace)
            if ontology.iri in own or (is_module and not is_standard(ontology.iri)):
                found[ontology.iri] = ontology
        return list(found.values())

    def agreed(self) -> Properties:
        """The version, dates and licence that most of several ontologies state."""
        modules = [one for one in self.of_role(Role.ONTOLOGY) if not is_standard(one.iri)]
        said: Properties = {}
        if len(modules) < 2:
            return said
        for role in (Role.VERSION, Role.LICENCE, Role.ISSUED, Role.DATE, Role.MODIFIED):
            stated = Counter(
                tuple(module.roles[role]) for module in modules if role in module.roles
            )
            if stated:
                said[role] = list(max(stated, key=lambda values: (stated[values], repr(values))))
        days: Counter[str] = Counter()
        for module in modules:
            for iri in linked(module.roles, Role.VERSION_IRI):
                days.update(_DAY.findall(iri))
        if days and Role.ISSUED not in said:
            said[Role.ISSUED] = [Literal(max(days, key=lambda day: (days[day], day)))]
        return said

    def version_iris(self, root: str, namespace: str) -> list[str]:
        """The IRIs that the release gives itself."""
        headers = [*self.together(root, namespace), *self.ontologies(root, namespace)]
        found = []
        for header in headers:
            found += linked(header.roles, Role.VERSION_IRI)
            # Files also give it as text.
            texts = worded(header.roles, Role.VERSION_IRI)
            found += [text.value for text in texts if is_iri(text.value)]
        return without_repeats(found)


def _has_version(header: Resource) -> bool:
    return Role.VERSION in header.roles or Role.VERSION_IRI in header.roles


def host_of(iri: str) -> str:
    """The host of an IRI, or "" if it has none."""
    try:
        return urlsplit(iri).netloc
    except ValueError:
        return ""


def about(headers: Sequence[Resource]) -> Properties:
    """What the headers of one whole say, by role. The first to give a role decides it."""
    said: Properties = {}
    for header in headers:
        is_named = any(role in said for role in NAME_ROLES)
        for role, values in header.roles.items():
            if not (is_named and role in NAME_ROLES):
                said.setdefault(role, values)
    if Role.LICENCE not in said and headers:
        model = headers[0].model
        licences: set[str] = set()
        for distribution in nodes(said, Role.DISTRIBUTION):
            licences.update(linked(model.resource(distribution).roles, Role.LICENCE))
        if len(licences) == 1:
            said[Role.LICENCE] = list(licences)
    return said


def publishers(headers: Sequence[Resource]) -> list[str]:
    """The names of those who publish a whole, or else of its creators."""
    for predicates in (_PUBLISHERS, _CREATORS):
        for header in headers:
            names = _names_given(header, predicates)
            if names:
                return without_repeats(names)[:_MOST_NAMES]
    return []


def _names_given(header: Resource, predicates: Sequence[str]) -> list[str]:
    """The names that these predicates give: first as texts, then as the labels of resources."""
    names = [text.value.strip() for text in worded(header.properties, *predicates)]
    for agent in nodes(header.properties, *predicates):
        name = header.model.resource(agent).name("en")
        if name:
            names.append(name)
    return names


def topics(headers: Sequence[Resource]) -> list[str]:
    """What a whole is about: its keywords, and the names of its subjects."""
    found = []
    for header in headers:
        found += _names_given(header, _TOPICS)
        unnamed = [
            iri for iri in linked(header.properties, *_TOPICS) if iri not in header.model.graph
        ]
        found += [unquote(split_iri(iri.rstrip("/"))[1]) for iri in unnamed]
    return without_repeats(filter(None, found))[:_MOST_TOPICS]


def contact(headers: Sequence[Resource]) -> str:
    """Where to reach those behind a whole: an address for mail if there is one, or else a page."""
    values: list[Term] = []
    for header in headers:
        values += header.roles.get(Role.CONTACT, ())
        agents = nodes(header.roles, Role.CONTACT) + nodes(header.properties, *_PUBLISHERS)
        for agent in agents:
            values += header.model.resource(agent).roles.get(Role.CONTACT, ())
    texts = [text_of(value).strip() for value in values]
    for text in texts:
        if re.fullmatch(MAIL_ADDRESS, text):
            return f"mailto:{text.removeprefix('mailto:')}"
    for text in texts:
        if text.startswith(("http://", "https://")):
            return text
    return ""
