"""Mappings as SSSOM/TSV with embedded metadata (https://w3id.org/sssom)."""

import csv
import json
import re
import uuid
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from lodserver import __version__
from lodserver.rdf.namespaces import OWL, RDF, RDFS, SKOS, XSD, split_iri
from lodserver.rdf.writing.files import as_text, replacing

NO_LICENCE = "https://w3id.org/sssom/license/unspecified"
# Where sssom-py puts them too. It takes a urn:uuid for a CURIE with an unknown prefix.
_UNNAMED_SETS = "https://w3id.org/sssom/mappings/"
_BUILT_IN = {
    "linkml": "https://w3id.org/linkml/",
    "owl": OWL.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "semapv": "https://w3id.org/semapv/vocab/",
    "skos": SKOS.iri,
    "sssom": "https://w3id.org/sssom/",
    "xsd": XSD.iri,
}
_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")


class Link(NamedTuple):
    source: str
    relation: str
    target: str
    source_label: str
    target_label: str
    comment: str
    decided: bool = False
    rejected: bool = False


def write_sssom(
    path: Path, links: Sequence[Link], prefixes: Mapping[str, str], set_id: str | None, licence: str
) -> None:
    namespaces = {_namespace(iri) for link in links for iri in (link.source, link.target)}
    names = _prefix_names(namespaces, prefixes)

    def curie(iri: str) -> str:
        namespace = _namespace(iri)
        return f"{names[namespace]}:{iri.removeprefix(namespace)}"

    rows = [
        {
            "subject_id": curie(link.source),
            "subject_label": link.source_label,
            "predicate_id": curie(link.relation),
            "predicate_modifier": "Not" if link.rejected else "",
            "object_id": curie(link.target),
            "object_label": link.target_label,
            "mapping_justification": "semapv:"
            + ("ManualMappingCuration" if link.decided else "LexicalMatching"),
            "comment": link.comment,
        }
        for link in links
    ]
    columns = (
        [column for column in rows[0] if any(row[column] for row in rows)]
        if rows
        else ["subject_id", "predicate_id", "object_id", "mapping_justification"]
    )
    seed = " ".join([path.name, *sorted(namespaces)])
    metadata = {
        "mapping_set_id": set_id or f"{_UNNAMED_SETS}{uuid.uuid5(uuid.NAMESPACE_URL, seed)}",
        "license": licence,
        "mapping_tool": "lodserver",
        "mapping_tool_version": __version__,
    }
    used = {names[namespace]: namespace for namespace in (*namespaces, SKOS.iri)}
    with replacing(path) as stream:
        # A JSON string is also a YAML string. Quoting keeps a prefix such as "no" from being false.
        stream.write("#curie_map:\n")
        stream.writelines(f"#  {_quoted(n)}: {_quoted(iri)}\n" for n, iri in sorted(used.items()))
        stream.writelines(f"#{slot}: {_quoted(value)}\n" for slot, value in metadata.items())
        writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([as_text(row[column]) for column in columns] for row in rows)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _namespace(iri: str) -> str:
    return split_iri(iri.rstrip("/#"))[0] or split_iri(iri)[0]


def _prefix_names(namespaces: Iterable[str], prefixes: Mapping[str, str]) -> dict[str, str]:
    """The files' own prefix for each namespace, or else one made from its host name."""
    names = {namespace: name for name, namespace in _BUILT_IN.items()}
    for name, namespace in sorted(prefixes.items()):
        if name not in _BUILT_IN and _PREFIX.fullmatch(name):
            names.setdefault(namespace, name)
    taken = set(names.values())
    for namespace in sorted(set(namespaces) - set(names), key=lambda n: (len(n), n)):
        host = re.match(r"\w+://(?:[^/]*\.)?([a-z][a-z0-9-]*)\.[a-z]+/", namespace)
        base = host[1] if host else "ns"
        choices = chain([base], (f"{base}{number}" for number in count(2)))
        names[namespace] = next(name for name in choices if name not in taken)
        taken.add(names[namespace])
    return names
