"""Giving each entry its IRI, whatever the order of the rows."""

import hashlib
import re
from collections import defaultdict
from urllib.parse import quote

from lodserver.convert.table.entries import Entry, Problems
from lodserver.rdf.terms import is_iri
from lodserver.rdf.text import words

_ABSOLUTE = re.compile(r"<?((?:[a-z][a-z0-9+.-]*://|urn:|info:|tag:|doi:|ark:).*?)>?", re.I)
_SLUG_LENGTH = 80


def absolute(text: str) -> str | None:
    """The IRI, if the text is meant as one. "GO:0001" is an id."""
    match = _ABSOLUTE.fullmatch(text)
    return match[1] if match else None


def assign_iris(entries: list[Entry], base: str, problems: Problems) -> None:
    """Entries that are one concept get the same IRI."""
    wanted: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        if entry.first("id"):
            entry.iri = _given(entry, base, problems)
        elif entry.label:
            name = entry.first("notation") or "-".join(words(entry.label))[:_SLUG_LENGTH]
            wanted[base + _segment(name)][_identity(entry)].append(entry)
        else:
            problem = "this row has no term and no id. Fill one in, or repeat that of its concept."
            problems.error(entry.file, entry.line, problem)
    taken = {base, *(entry.iri for entry in entries)}
    for iri, rivals in wanted.items():
        for identity, same in rivals.items():
            contested = len(rivals) > 1 or iri in taken
            suffix = f"-{hashlib.sha256(identity.encode()).hexdigest()[:8]}" if contested else ""
            for entry in same:
                entry.iri = iri + suffix
    _note_namesakes(entries, problems)


def _given(entry: Entry, base: str, problems: Problems) -> str:
    ids = [value.text for value in entry.all("id")]
    iri = next(filter(None, map(absolute, ids)), None) or base + _segment(ids[0])
    if not is_iri(iri) or iri == base:
        problem = f"'{iri}' cannot be a concept's IRI. Correct it, or give a plain id such as c12."
        problems.error(entry.file, entry.line, problem)
    return iri


def _segment(name: str) -> str:
    if not name.strip("."):
        return name.replace(".", "_")  # A path would swallow "." and "..".
    spelled = re.sub(r"[^\w.:~-]", lambda match: quote(match[0], safe=""), name)
    return spelled if is_iri(f"x:{spelled}") else quote(name, safe="")


def _identity(entry: Entry) -> str:
    parts = [str(entry.category), entry.first("notation"), entry.label]
    while entry.parent:
        entry = entry.parent
        parts.append(entry.label)
    return "\n".join(parts)


def _note_namesakes(entries: list[Entry], problems: Problems) -> None:
    """Without ids, only the editor knows whether a repeated term is one concept or two."""
    first: dict[tuple[str, str, bool], Entry] = {}
    for entry in entries:
        if entry.label:
            other = first.setdefault((entry.label, entry.first("notation"), entry.category), entry)
            if other is not entry and not (entry.first("id") and other.first("id")):
                outcome = "one concept" if other.iri == entry.iri else "two concepts"
                problem = (
                    f"'{entry.label}' is also on line {other.line}, and they were read as "
                    f"{outcome}. Give both an id: the same for one concept, different for two."
                )
                problems.doubt(outcome, entry.file, entry.line, problem)
