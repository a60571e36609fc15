"""What the data says about itself: namespace, id, version and date."""

import re
from collections import Counter
from collections.abc import Mapping
from urllib.parse import urlsplit

from lodserver.rdf.namespaces import (
    DC,
    DCAT,
    DCT,
    OWL,
    RDF,
    SKOS,
    VANN,
    VOID,
    split_iri,
)
from lodserver.rdf.schema import WHOLES
from lodserver.rdf.terms import Graph, Properties, is_iri, literals, nodes, text_of
from lodserver.site.paths import namespace_base
from lodserver.site.versions import is_name, is_version, slug

VERSION_PROPERTIES = (OWL.versionInfo, DCAT.version)
# How much of the data a namespace must hold: one that the data names, and one that is guessed.
_DECLARED_SHARE = 0.5
_GUESSED_SHARE = 0.9


class Survey:
    def __init__(self, graph: Graph) -> None:
        self.wholes: dict[str, Properties] = {}
        everything: Counter[str] = Counter()
        concepts: Counter[str] = Counter()
        for subject, properties in graph.items():
            if not subject.startswith("_:"):
                types = nodes(properties, RDF.type)
                if any(whole in types for whole in WHOLES):
                    self.wholes[subject] = properties
                    if SKOS.ConceptScheme not in types and everything:
                        continue
                parent = split_iri(subject.partition("?")[0] if "#" not in subject else subject)[0]
                everything[parent] += 1
                concepts[parent] += SKOS.Concept in types
        enough = concepts.total() * 4 > everything.total()
        self._parents = +concepts if enough else everything

    def _share(self, prefix: str) -> float:
        inside = sum(count for parent, count in self._parents.items() if parent.startswith(prefix))
        return inside / (self._parents.total() or 1)

    def namespace(self) -> str | None:
        if len(self.wholes) == 1:
            # A collection's inverse links may be about more outside concepts than it has items.
            ((whole, about),) = self.wholes.items()
            for space in literals(about, VOID.uriSpace):
                if namespace_base(space.value) == namespace_base(whole) and self._share(
                    space.value
                ):
                    return space.value
        declared = [
            text_of(value).strip()
            for properties in self.wholes.values()
            for predicate in (VANN.preferredNamespaceUri, VOID.uriSpace)
            for value in properties.get(predicate, ())
        ]
        for iri in [*declared, *sorted(self.wholes, key=len)[:100]]:
            stem = iri.partition("#")[0]
            if is_iri(stem) and self._share(f"{stem}#") >= _DECLARED_SHARE:
                return f"{stem}#"
            if is_iri(iri) and self._share(f"{iri.removesuffix('/')}/") >= _DECLARED_SHARE:
                return iri
        return self._guess()

    def _guess(self) -> str | None:
        """The longest prefix that holds nearly all that the commonest host does."""
        prefixes: Counter[str] = Counter()
        for parent, count in self._parents.items():
            start = parent.find("//") + 2 if "://" in parent else parent.find(":") + 1
            separators = r"[/#]" if "://" in parent else r"[:/#]"
            for match in re.compile(separators).finditer(parent, start):
                prefixes[parent[: match.end()]] += count
        if not prefixes:
            return None
        host = max(prefixes, key=lambda prefix: (prefixes[prefix], -len(prefix)))
        enough = prefixes[host] * _GUESSED_SHARE
        return max((p for p in prefixes if p.startswith(host) and prefixes[p] >= enough), key=len)

    def root(self, namespace: str) -> str:
        """The scheme, dataset or ontology that stands for the whole, or ""."""
        base = namespace_base(namespace)
        for iri in self.wholes:
            if namespace_base(iri) == base:
                return iri
        for kind in WHOLES:
            found = [iri for iri, about in self.wholes.items() if kind in about[RDF.type]]
            if len(found) > 1 or kind == OWL.Ontology:
                found = [iri for iri in found if iri.startswith(base)]
            if len(found) > 1:
                found = [iri for iri in found if declared_version(self.wholes[iri])]
            if len(found) == 1:
                return found[0]
        return ""


def declared_version(root: Properties) -> str | None:
    for literal in literals(root, *VERSION_PROPERTIES):
        text = literal.value.strip()
        # Of a sentence such as "Version 2.1, revised in May", the number.
        number = re.search(r"\d[\w.+-]*", text)
        version = text if is_name(text) else slug(number[0] if number else text)
        if is_version(version) and (number or len(literals(root, *VERSION_PROPERTIES)) == 1):
            return version
    return None


def suggested_id(namespace: str, root: Properties, prefixes: Mapping[str, str], stem: str) -> str:
    base = namespace_base(namespace)
    last = split_iri(base)[1] if urlsplit(base).path else ""
    host = (urlsplit(base).hostname or "").split(".")
    candidates = [
        *(
            v.value
            for v in literals(root, VANN.preferredNamespacePrefix, DCT.identifier, DC.identifier)
        ),
        *(name for name, iri in prefixes.items() if namespace_base(iri) == base),
        re.sub(r"\.(owl|rdf|ttl)$", "", last),
        re.sub(r"[-_. ]+v?\d.*", "", stem),
        *host[-2:-1],
    ]
    generic = re.compile(r"ns\d*|ex|base|id|input|data|vocab|(concept|resource|term|item|page)s?")
    for candidate in (text.strip().lower() for text in candidates):
        if is_name(candidate) and candidate[0].isalpha() and len(candidate) > 1:  # noqa: SIM102
            if not generic.fullmatch(candidate):
                return candidate
    return "data"
