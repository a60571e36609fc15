"""Giving each entry its IRI, whatever the order of the rows."""

import hashlib
import re
from collections import defaultdict
from urllib.parse import quote

from lodserver.convert.table.entries import Entry, Problems, Value
from lodserver.convert.table.prefixed_iris import absolute, prefix_of, undeclared
from lodserver.rdf.terms import is_iri
from lodserver.rdf.text import words

_SLUG_LENGTH = 80
_ACCESSION_NUMBER = re.compile(r"[A-Z]\w*:[A-Z]?\d[\d.-]*")
_IRI_HEADING = re.compile(r"[ui]ri", re.IGNORECASE)


def assign_iris(
    entries: list[Entry], base: str, problems: Problems, merge_repeated: bool = False
) -> None:
    """Sets each entry's IRI. Entries that are one concept get the same one."""
    # The entries by the IRI that they would have, and then by the concept that they are.
    wanted: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        if entry.first("id"):
            entry.iri = _given(entry, base, problems)
        elif entry.label:
            name = entry.first("notation") or local_name_for(entry.label)
            wanted[base + _segment(name)][_identity(entry, merge_repeated)].append(entry)
        else:
            problem = "this row has no term and no id. Fill one in, or repeat that of its concept."
            problems.error(entry.file, entry.line, problem)
    taken = {base, *(entry.iri for entry in entries)}
    for iri, rivals in wanted.items():
        for identity, same in rivals.items():
            suffix = ""
            if len(rivals) > 1 or iri in taken:
                suffix = f"-{hashlib.sha256(identity.encode()).hexdigest()[:8]}"
            for entry in same:
                entry.iri = iri + suffix
    _note_namesakes(entries, merge_repeated, problems)
    _note_shared_codes(entries, problems)


def local_name_for(label: str) -> str:
    """The last part of an IRI that is made from a label."""
    return "-".join(words(label))[:_SLUG_LENGTH]


def stated_iri(entry: Entry) -> str | None:
    """The IRI that the entry gives in full, if it gives one."""
    for value in entry.all("id"):
        iri = absolute(value.text)
        if iri:
            return iri
    return None


def check_prefixes(entries: list[Entry], problems: Problems) -> None:
    """Notes an error for each prefix of an id that nothing declares."""
    seen = set()
    for entry in entries:
        if entry.first("id") and not stated_iri(entry):
            value = entry.all("id")[0]
            prefix = prefix_of(value.text)
            if prefix and prefix not in seen and not _is_plain_id(entry, value):
                seen.add(prefix)
                problems.error(entry.file, value.line, undeclared(prefix, value.text))


def _is_plain_id(entry: Entry, value: Value) -> bool:
    """Whether an id such as GO:0001 stands where nothing suggests prefixes or IRIs."""
    expects_iris = entry.prefixes or _IRI_HEADING.search(value.column.heading)
    return bool(_ACCESSION_NUMBER.fullmatch(value.text)) and not expects_iris


def _given(entry: Entry, base: str, problems: Problems) -> str:
    iri = stated_iri(entry) or base + _segment(entry.first("id").removeprefix(":"))
    if not is_iri(iri) or iri == base:
        problem = f"'{iri}' cannot be a concept's IRI. Correct it, or give a plain id such as c12."
        problems.error(entry.file, entry.line, problem)
    return iri


def _segment(name: str) -> str:
    if not name.strip("."):
        return name.replace(".", "_")  # A path would swallow "." and "..".
    spelled = re.sub(r"[^\w.:~-]", lambda match: quote(match[0], safe=""), name)
    if is_iri(f"x:{spelled}"):
        return spelled
    return quote(name, safe="")


def _identity(entry: Entry, merge_repeated: bool) -> str:
    """What entries without ids have in common if they are one concept."""
    parts = [str(entry.category), entry.first("notation")]
    if entry.one_language and entry.first("notation"):
        return "\n".join(parts)
    parts.append(entry.label)
    while entry.parent and not merge_repeated:
        entry = entry.parent
        parts.append(entry.label)
    return "\n".join(parts)


def _note_namesakes(entries: list[Entry], merge_repeated: bool, problems: Problems) -> None:
    """Without ids, only the editor knows whether a repeated term is one concept or two."""
    first: dict[tuple[str, str, bool, str], Entry] = {}
    for entry in entries:
        if not entry.label or (entry.one_language and entry.first("notation")):
            continue
        key = (entry.label, entry.first("notation"), entry.category, entry.kind)
        other = first.setdefault(key, entry)
        is_one = other.iri == entry.iri
        if (
            other is entry
            or (entry.first("id") and other.first("id"))
            or (is_one and merge_repeated)
        ):
            continue
        outcome = "one concept" if is_one else "two concepts"
        problem = (
            f"'{entry.label}' is also on line {other.line}, and they were read as "
            f"{outcome}. Give both an id: the same for one concept, different for two."
        )
        if not is_one and (entry.parent or other.parent):
            problem += " To make one of all such pairs, use 'convert table' with --merge-repeated."
        problems.doubt(outcome, entry.file, entry.line, problem)


def _note_shared_codes(entries: list[Entry], problems: Problems) -> None:
    first: dict[str, Entry] = {}
    for entry in entries:
        code = entry.first("notation")
        if code and not entry.first("id"):
            other = first.setdefault(code, entry)
            if other.iri != entry.iri and other.label != entry.label:
                problem = (
                    f"the code '{code}' is also that of '{other.label}' on line {other.line}, so "
                    "both IRIs got a suffix. Has a spreadsheet dropped a zero? Correct the code."
                )
                problems.doubt("shared code", entry.file, entry.line, problem)
