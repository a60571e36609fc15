"""Bringing a file of mappings up to a new release of one of its vocabularies."""

import csv
from collections.abc import Iterable, Iterator
from typing import TextIO

from lodserver.history.impact import Impact
from lodserver.rdf.reading.sssom import MappingSet, Row
from lodserver.rdf.terms import Triple
from lodserver.rdf.writing.files import as_text


def mend_set(mappings: MappingSet, impact: Impact, stream: TextIO) -> None:
    """Writes the set with the safe replacements made, and with a comment on each row touched."""
    columns = list(dict.fromkeys([*mappings.columns, "comment"]))
    stream.write(mappings.preamble)
    writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
    writer.writerow(columns)
    for line, row in mappings.rows.items():
        comments = [row.get("comment", "")]
        comments += [_mend(mappings, impact, line, row, end) for end in ("subject", "object")]
        row["comment"] = " ".join(filter(None, comments))
        writer.writerow([as_text(row[column]) for column in columns])


def _mend(mappings: MappingSet, impact: Impact, line: int, row: Row, end: str) -> str:
    """Changes one end of a row if that is safe. Returns what there is to say about it."""
    old = row[f"{end}_id"]
    effect = impact.on_end(f"line {line}", mappings.iri(old, line)) if old else None
    if not effect:
        return ""
    targets = [mappings.curie(target) or target for target in effect.targets]
    if effect.kind not in ("replaced", "renamed"):
        candidates = f" Consider {', '.join(targets)}." if targets else ""
        return f"REVIEW {old}: {effect.kind}.{candidates}"
    if row.get(f"{end}_label"):
        row[f"{end}_label"] = impact.name(effect.targets[0])
    if effect.kind == "renamed":
        return ""
    if not mappings.curie(effect.targets[0]):
        return f"REVIEW {old}: replaced by {targets[0]}, for which curie_map has no prefix."
    row[f"{end}_id"] = targets[0]
    return f"{targets[0]} has replaced {old}."


def mended_triples(triples: Iterable[Triple], impact: Impact) -> Iterator[Triple]:
    """The triples with the safe replacements made."""
    for subject, predicate, value in triples:
        if isinstance(value, str):
            name = f"{subject} {predicate} {value}"
            subject, value = (_mended(impact, name, end) for end in (subject, value))
        yield subject, predicate, value


def _mended(impact: Impact, mapping: str, iri: str) -> str:
    effect = impact.on_end(mapping, iri)
    return effect.targets[0] if effect and effect.kind == "replaced" else iri
