"""Mappings as SSSOM/TSV with embedded metadata (https://w3id.org/sssom)."""

import csv
import json
import re
import uuid
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TextIO

from lodserver import __version__
from lodserver.rdf.namespaces import SKOS, split_iri
from lodserver.rdf.reading.sssom import BUILT_IN_PREFIXES
from lodserver.rdf.writing.files import as_text, replacing

NO_LICENCE = "https://w3id.org/sssom/license/unspecified"
# Where sssom-py puts them too. It takes a urn:uuid for a CURIE with an unknown prefix.
_UNNAMED_SETS = "https://w3id.org/sssom/mappings/"
_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")
_HOST_NAME = re.compile(r"\w+://(?:[^/]*\.)?([a-z][a-z0-9-]*)\.[a-z]+/")  # Without www and .org.
_REQUIRED_COLUMNS = ["subject_id", "predicate_id", "object_id", "mapping_justification"]


class Link(NamedTuple):
    """A mapping, or a rejected one, with what the SSSOM file says about it."""

    source: str
    relation: str
    target: str
    source_label: str
    target_label: str
    comment: str
    decided: bool = False  # By a person.
    rejected: bool = False
    justification: str = ""  # In SEMAPV, if it is neither a person's decision nor by labels.


def write_sssom(
    path: Path, links: Sequence[Link], prefixes: Mapping[str, str], set_id: str | None, licence: str
) -> None:
    """Writes the links as a mapping set. Without `set_id`, it gets one that stays the same."""
    with replacing(path) as stream:
        write_set(stream, links, prefixes, set_id or _made_up_id(path, _namespaces(links)), licence)


def _namespaces(links: Sequence[Link]) -> set[str]:
    return {_namespace(iri) for link in links for iri in (link.source, link.target)}


def write_set(
    stream: TextIO, links: Sequence[Link], prefixes: Mapping[str, str], set_id: str, licence: str
) -> None:
    """Writes the links as a mapping set."""
    namespaces = _namespaces(links)
    names = _prefix_names(namespaces, prefixes)
    curie_map = {names[namespace]: namespace for namespace in (*namespaces, SKOS.iri)}
    metadata = {
        "mapping_set_id": set_id,
        "license": licence,
        "mapping_tool": "lodserver",
        "mapping_tool_version": __version__,
    }
    rows = [_row(link, names) for link in links]
    columns = _columns_in_use(rows)
    stream.write("#curie_map:\n")
    for name, namespace in sorted(curie_map.items()):
        stream.write(f"#  {_quoted(name)}: {_quoted(namespace)}\n")
    for slot, value in metadata.items():
        stream.write(f"#{slot}: {_quoted(value)}\n")
    writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
    writer.writerow(columns)
    for row in rows:
        writer.writerow([as_text(row[column]) for column in columns])


def _made_up_id(path: Path, namespaces: set[str]) -> str:
    seed = " ".join([path.name, *sorted(namespaces)])
    return f"{_UNNAMED_SETS}{uuid.uuid5(uuid.NAMESPACE_URL, seed)}"


def _row(link: Link, names: Mapping[str, str]) -> dict[str, str]:
    justification = "ManualMappingCuration" if link.decided else "LexicalMatching"
    return {
        "subject_id": _curie(link.source, names),
        "subject_label": link.source_label,
        "predicate_id": _curie(link.relation, names),
        "predicate_modifier": "Not" if link.rejected else "",
        "object_id": _curie(link.target, names),
        "object_label": link.target_label,
        "mapping_justification": f"semapv:{link.justification or justification}",
        "comment": link.comment,
    }


def _columns_in_use(rows: list[dict[str, str]]) -> list[str]:
    if not rows:
        return _REQUIRED_COLUMNS
    columns = []
    for column in rows[0]:
        if any(row[column] for row in rows):
            columns.append(column)
    return columns


def _curie(iri: str, names: Mapping[str, str]) -> str:
    namespace = _namespace(iri)
    return f"{names[namespace]}:{iri.removeprefix(namespace)}"


def _quoted(text: str) -> str:
    """The text as a JSON string, which is YAML too. Unquoted, the prefix "no" would be false."""
    return json.dumps(text, ensure_ascii=False)


def _namespace(iri: str) -> str:
    """The namespace of an IRI, also of one that ends in a slash."""
    namespace, _ = split_iri(iri.rstrip("/#"))
    if not namespace:
        namespace, _ = split_iri(iri)
    return namespace


def _prefix_names(namespaces: Iterable[str], prefixes: Mapping[str, str]) -> dict[str, str]:
    """The files' own prefix for each namespace, or else one made from its host name."""
    names = {namespace: name for name, namespace in BUILT_IN_PREFIXES.items()}
    for name, namespace in sorted(prefixes.items()):
        if name not in BUILT_IN_PREFIXES and _PREFIX.fullmatch(name):
            names.setdefault(namespace, name)
    taken = set(names.values())
    unnamed = set(namespaces) - set(names)
    for namespace in sorted(unnamed, key=lambda namespace: (len(namespace), namespace)):
        names[namespace] = _new_prefix(namespace, taken)
        taken.add(names[namespace])
    return names


def _new_prefix(namespace: str, taken: set[str]) -> str:
    """Such as "wikidata", or "wikidata2" if that is taken."""
    host = _HOST_NAME.match(namespace)
    base = host[1] if host else "ns"
    name, number = base, 1
    while name in taken:
        number += 1
        name = f"{base}{number}"
    return name
