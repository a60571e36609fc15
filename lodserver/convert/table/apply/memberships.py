"""Collections and their members, whichever of the two names the other."""

from collections import defaultdict
from collections.abc import Collection

from lodserver.convert.table.apply.references import Index
from lodserver.convert.table.apply.statements import Draft
from lodserver.convert.table.entries import Entry, Value
from lodserver.convert.table.prefixed_iris import absolute
from lodserver.convert.table.problems import Problems
from lodserver.rdf.namespaces import RDF, SKOS


def find_collections(entries: list[Entry], index: Index, problems: Problems) -> None:
    """Makes a collection of each row without a type that has concepts as its members."""
    named = _collections_named(entries, index)
    found: dict[Entry, Value] = {}  # With a cell that shows it.
    for entry in entries:
        if entry.kind != "concept" or entry.all("type"):
            continue
        if entry.iri in named:
            found[entry] = named[entry.iri]
        for value in entry.all("member"):
            members = []
            for part in index.parts(value.text, value.column):
                members += index.find(part, value.column)
            if any(member.kind == "concept" for member in members):
                found.setdefault(entry, value)
    for entry in found:
        entry.kind = "collection"
    if found:
        entry, value = next(iter(found.items()))
        reading = "read the rows that have members as collections."
        problems.guess(
            entry.file, entry.line, reading, f"--column '{value.column.heading}=MEANING'"
        )


def _collections_named(entries: list[Entry], index: Index) -> dict[str, Value]:
    """The IRIs under `member of`, each with a cell. A name or a number may be a concept's too."""
    named: dict[str, Value] = {}
    for entry in entries:
        for value in entry.all("memberOf"):
            for part in index.parts(value.text, value.column):
                iri = absolute(part)
                if iri:
                    named.setdefault(iri, value)
    return named


class Memberships:
    """Gathers the members of collections, and their order where they have one."""

    def __init__(self, collections: Collection[str]) -> None:
        self._collections = collections
        self._members: dict[str, dict[str, int]] = defaultdict(dict)  # With their positions.

    def add(self, iri: str, value: Value, targets: list[str]) -> None:
        """Notes what a cell in the row of `iri` says."""
        field = value.column.field
        for target in targets:
            # In Opentheso, skos:member in a concept's row names its collection.
            if field == "memberOf" or iri not in self._collections:
                members = self._members[target]
                members[iri] = value.position or members.get(iri, 0)
            elif field == "memberList":
                members = self._members[iri]
                members[target] = len(members) + 1
            else:
                self._members[iri].setdefault(target, 0)

    def write(self, draft: Draft) -> None:
        """Adds the members to the draft, and a list of them to each ordered collection."""
        for number, (iri, members) in enumerate(sorted(self._members.items()), 1):
            about = draft[iri]
            about[SKOS.member].update(members)
            if any(members.values()) or SKOS.OrderedCollection in about.get(RDF.type, ()):
                about[RDF.type].add(SKOS.OrderedCollection)
                ordered = sorted(members, key=lambda m: (not members[m], members[m]))
                about[SKOS.memberList].add(_write_list(draft, f"_:list{number}n", ordered))


def _write_list(draft: Draft, name: str, items: list[str]) -> str:
    """The head of a new RDF list."""
    rest = RDF.nil
    for position in reversed(range(len(items))):
        node = f"{name}{position}"
        draft[node][RDF.first].add(items[position])
        draft[node][RDF.rest].add(rest)
        rest = node
    return rest
