"""Suggesting an id for a new dataset, from what its data and its file are called."""

import re
from collections.abc import Iterator, Mapping
from urllib.parse import urlsplit

from lodserver.rdf.model.schema import Schema, names_of
from lodserver.rdf.namespaces import DC, DCT, VANN, namespace_base, split_iri
from lodserver.rdf.terms import Properties, literals
from lodserver.site.versions import as_name, is_name

# Words that do not tell one vocabulary from another.
_NO_ID = re.compile(
    r"ns\d*|ex|base|id|input|data|def|vocab|voc|current|latest|main|index|core|default|rdf|skos"
    r"|(concept|resource|term|item|page|dataset|scheme|conceptscheme|concept-scheme)s?"
    r"|ontology|thesaurus|vocabulary|catalog|catalogue|v\d[\d.]*|[0-9a-f-]{32,}"
)
_VERSION_SEGMENT = re.compile(r"current|latest|v?\d+(\.\d+)*")


def suggested_id(namespace: str, root: Properties, prefixes: Mapping[str, str], stem: str) -> str:
    """The best of `suggested_ids`."""
    return suggested_ids(namespace, root, prefixes, stem)[0]


def suggested_ids(
    namespace: str, root: Properties, prefixes: Mapping[str, str], stem: str, root_iri: str = ""
) -> list[str]:
    """What a dataset could be called, best first. `stem` is the name of its file."""
    ids = []
    for name in _names(namespace_base(namespace), root, prefixes, stem, root_iri):
        id_ = name.strip().lower()
        if _is_id(id_) and id_ not in ids:
            ids.append(id_)
    return ids or ["data"]


def ids_of_file(stem: str) -> list[str]:
    """The id that the name of a file gives, if it gives one."""
    id_ = as_name(_without_version(stem)).lower()
    return [id_] if _is_id(id_) else []


def _names(
    base: str, root: Properties, prefixes: Mapping[str, str], stem: str, root_iri: str
) -> Iterator[str]:
    """All that the dataset is called, the most telling first. Not each can be an id."""
    for declared in literals(root, VANN.preferredNamespacePrefix, DCT.identifier, DC.identifier):
        yield declared.value
    _, root_name = split_iri(namespace_base(root_iri))
    root_name = _without_ending(root_name)
    # Where many vocabularies share a namespace, each has a file in it, or a header beside it.
    if root_iri.endswith((".owl", ".rdf", ".ttl", ".obo")):
        yield _without_version(root_name)
    elif not root_iri.startswith(base):
        yield root_name
    # Short prefixes, and several for one namespace, are an author's shorthand.
    own_prefixes = [name for name, iri in prefixes.items() if namespace_base(iri) == base]
    long_prefixes = [name for name in own_prefixes if len(name) > 2]
    if len(own_prefixes) == 1:
        yield from long_prefixes
    segments = _path_segments(base)
    yield segments[-1]
    yield from long_prefixes
    yield root_name
    yield _without_version(stem)
    yield from reversed(segments)
    host_names = (urlsplit(base).hostname or "").split(".")
    if len(host_names) > 1:
        yield host_names[-2]  # The "example" of www.example.org.
    for title in names_of(Schema().by_role(root)).values():
        yield as_name(title)


def _path_segments(base: str) -> list[str]:
    """The parts of a namespace's path, without the version in …/L05/current or …/foaf/0.1."""
    segments = [_without_ending(segment) for segment in re.split(r"[/:]", urlsplit(base).path)]
    if len(segments) > 1 and _VERSION_SEGMENT.fullmatch(segments[-1]):
        segments.pop()
    return segments


def _without_ending(name: str) -> str:
    return re.sub(r"\.(owl|rdf|rdfs|ttl|obo|xml|php|html?)$", "", name)


def _without_version(file_name: str) -> str:
    return re.sub(r"[-_. ]+v?\d.*", "", file_name)


def _is_id(name: str) -> bool:
    return is_name(name) and name[0].isalpha() and len(name) > 1 and not _NO_ID.fullmatch(name)
