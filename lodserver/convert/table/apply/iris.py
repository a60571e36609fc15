"""Giving each entry its IRI, whatever the order of the rows."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import quote

from lodserver.convert.table.entries import Entry, Value
from lodserver.convert.table.prefixed_iris import absolute, prefix_of, undeclared
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.recipe.model import Table
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import is_iri
from lodserver.rdf.text import words

_SLUG_LENGTH = 80
_ACCESSION_NUMBER = re.compile(r"[A-Z]\w*:[A-Z]?\d[\d.-]*")
_IRI_HEADING = re.compile(r"[ui]ri", re.IGNORECASE)


@dataclass
class Namesakes:
    """The names that several concepts would have in their IRIs, so that these get a suffix.

    Each has the concept that needs no suffix, or "". Only a guessed recipe's list `is_open`: with
    any other, a new namesake is an error, since a suffix would change an IRI that may be in use.
    """

    listed: dict[str, str] = field(default_factory=dict)
    is_open: bool = True

    def admit(self, name: str, rivals: list[Entry], problems: Problems) -> None:
        """Takes note that these concepts want one name."""
        if self.is_open:
            self.listed.setdefault(name, "")
        elif name not in self.listed:
            first, second = rivals[:2]
            problem = (
                f"'{_path_of(second)}' would get the IRI of '{_path_of(first)}' "
                f"({problems.where(first.file, first.line)}). Under [namesakes] in the recipe, "
                f'name the one that has it so far, as in "{name}" = "{_path_of(first)}". '
                "The other then gets a suffix."
            )
            problems.error(second.file, second.line, problem)


def assign_iris(
    entries: list[Entry],
    base: str,
    problems: Problems,
    merge_repeated: bool = False,
    namesakes: Namesakes | None = None,
) -> None:
    """Sets each entry's IRI. Entries that are one concept get the same one."""
    namesakes = namesakes or Namesakes()
    # The entries by the IRI that they would have, and then by the concept that they are.
    wanted: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    given: dict[str, Entry] = {}
    counts: Counter[str] = Counter()
    for entry in entries:
        namespace = namespace_of(entry.table, base)
        if entry.first("id"):
            entry.iri = _given(entry, namespace, problems)
            given.setdefault(entry.iri, entry)
        elif entry.label:
            name, identity = _name_and_identity(entry, merge_repeated, counts)
            wanted[namespace + (name or _suffix(identity))][identity].append(entry)
        else:
            problem = (
                "this row has no term and no id. Fill one in, repeat that of its concept, "
                f"or have a recipe leave it out with skip = [{entry.line}]."
            )
            problems.error(entry.file, entry.line, problem)
    for iri, rivals in wanted.items():
        name = iri.removeprefix(base)
        claimants = [*filter(None, [given.get(iri)]), *(same[0] for same in rivals.values())]
        if len(claimants) > 1:
            namesakes.admit(name, claimants, problems)
        is_shared = len(claimants) > 1 or name in namesakes.listed
        for identity, same in rivals.items():
            is_owner = is_shared and namesakes.listed.get(name) == _path_of(same[0])
            has_suffix = iri in given or (is_shared and not is_owner)
            for entry in same:
                entry.iri = iri + _suffix(identity) if has_suffix else iri
    if namesakes.is_open:
        _note_namesakes(entries, merge_repeated, problems)
        _note_shared_codes(entries, problems)


def namespace_of(table: Table, base: str) -> str:
    """What the IRIs of a table's concepts start with. A scheme of its own has its own."""
    if not table.scheme:
        return base
    return ReadOptions(absolute(table.scheme) or base + _segment(table.scheme)).base or base


def _suffix(identity: str) -> str:
    return f"-{hashlib.sha256(identity.encode()).hexdigest()[:8]}"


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
                problems.error(
                    entry.file, value.line, undeclared(prefix, value.text), value.column.letter
                )


def _is_plain_id(entry: Entry, value: Value) -> bool:
    """Whether an id such as GO:0001 stands where nothing suggests prefixes or IRIs."""
    expects_iris = entry.prefixes or _IRI_HEADING.search(value.column.heading)
    return bool(_ACCESSION_NUMBER.fullmatch(value.text)) and not expects_iris


def _given(entry: Entry, base: str, problems: Problems) -> str:
    iri = stated_iri(entry) or base + _segment(entry.first("id").removeprefix(":"))
    ids = entry.all("id")
    value = next((one for one in ids if absolute(one.text)), ids[0])
    for same in ids:
        if same.text == value.text:
            problems.ledger.use(entry, same)
    if not is_iri(iri) or iri == base:
        problem = f"'{iri}' cannot be a concept's IRI. Correct it, or give a plain id such as c12."
        problems.error(entry.file, entry.line, problem, value.column.letter)
    return iri


def _segment(name: str) -> str:
    if not name.strip("."):
        return name.replace(".", "_")  # A path would swallow "." and "..".
    spelled = re.sub(r"[^\w.:~-]", lambda match: quote(match[0], safe=""), name)
    if is_iri(f"x:{spelled}"):
        return spelled
    return quote(name, safe="")


def _name_and_identity(entry: Entry, merge_repeated: bool, counts: Counter[str]) -> tuple[str, str]:
    """The end of the IRI of an entry without an id, and what those of one concept have in common.

    `counts` has how many rows so far had each name.
    """
    how = "id or label" if merge_repeated else entry.table.told_apart_by
    notation = "" if how == "label" else entry.first("notation")
    name = _name(notation, entry.label)
    parts = [str(entry.category), notation]
    if how == "row":
        counts[name] += 1
        return name if counts[name] == 1 else f"{name}--{counts[name]}", f"{name}\n{counts[name]}"
    if notation and (how == "notation" or entry.one_language):
        return name, "\n".join(parts)
    parts.append(entry.label)
    if how in ("label", "id or label"):
        return name, "\n".join(parts)
    above = [(one.first("notation"), one.label) for one in _ancestors(entry)]
    if how == "path" and not entry.table.short_iris:
        above = above or [("", value.text) for value in entry.all("broader", "category")[:1]]
        name = "--".join([*(_name(*step) for step in reversed(above)), name])
    return name, "\n".join([*parts, *(label for _, label in above)])


def _name(notation: str, label: str) -> str:
    return _segment(notation or local_name_for(label))


def _ancestors(entry: Entry) -> Iterator[Entry]:
    """The entries that the layout shows above this one, from its parent upwards."""
    while entry.parent:
        entry = entry.parent
        yield entry


def _path_of(entry: Entry) -> str:
    """What a recipe calls a concept among its namesakes, such as "Garden > Bed"."""
    steps = [*reversed(list(_ancestors(entry))), entry]
    path = " > ".join(f"{step.first('notation')} {step.label}".strip() for step in steps)
    return f"{path} (category)" if entry.category else path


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
            or (is_one and (merge_repeated or _is_meant_to_repeat(entry.table)))
        ):
            continue
        outcome = "one concept" if is_one else "two concepts"
        problem = (
            f"'{entry.label}' is also in {problems.where(other.file, other.line)}, and they were "
            f"read as {outcome}. Give both an id: the same for one concept, different for two."
        )
        if not is_one and (entry.parent or other.parent):
            problem += " To make one of all such pairs, use 'convert table' with --merge-repeated."
        elif is_one and entry.all("broader", "category"):
            problem += ' To keep all such pairs apart, write identity = "path" in a recipe.'
        problems.doubt(outcome, entry.file, entry.line, problem)


def _is_meant_to_repeat(table: Table) -> bool:
    has_relations = any(column.field == "relation" for column in table.columns.values())
    return has_relations or table.identity == "id or label"


def _note_shared_codes(entries: list[Entry], problems: Problems) -> None:
    first: dict[str, Entry] = {}
    for entry in entries:
        code = entry.first("notation")
        if code and not entry.first("id"):
            other = first.setdefault(code, entry)
            if other.iri != entry.iri and other.label != entry.label:
                problem = (
                    f"the code '{code}' is also that of '{other.label}' in "
                    f"{problems.where(other.file, other.line)}, so both IRIs got a suffix. "
                    "Has a spreadsheet dropped a zero? Correct the code."
                )
                problems.doubt("shared code", entry.file, entry.line, problem)
