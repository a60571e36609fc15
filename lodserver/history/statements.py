"""The statements that differ between two releases, and which of them the reports have told."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from lodserver.history.concepts import Concept, Side
from lodserver.history.contents import node_content, value_content
from lodserver.history.wording import Link, is_in_note_wording, note_wording, value_wording
from lodserver.rdf.digest import blank_colours
from lodserver.rdf.namespaces import OWL, RDF, split_iri
from lodserver.rdf.roles import (
    LABEL_NODE_ROLES,
    MAPPING_ROLES,
    NAME_ROLES,
    NOTE_ROLES,
    SYNONYM_ROLES,
    Role,
)
from lodserver.rdf.schema import is_plain_flag
from lodserver.rdf.terms import Literal, Properties, Term, is_blank, nodes, triples_of


class Statement(NamedTuple):
    predicate: str
    value: Term
    is_added: bool
    side: Side  # The release that has it.
    role: str = ""  # That of its predicate. A label node counts as its text.

    @property
    def texts(self) -> list[Literal]:
        if isinstance(self.value, Literal):
            return [self.value]
        return self.side.schema.texts(self.side.graph.get(self.value, {}))


def differing(was: Properties, now: Properties, old: Side, new: Side) -> list[Statement]:
    """What one release says of a resource and the other does not."""
    found = []
    with_parts = {
        predicate for predicate, _ in (*old.schema.carried(was), *new.schema.carried(now))
    }
    for predicate in sorted(was.keys() | now.keys()):
        before, after = was.get(predicate, []), now.get(predicate, [])
        if predicate in with_parts:
            lost, gained = _unmatched(
                [(_content(predicate, value, old), value) for value in before],
                [(_content(predicate, value, new), value) for value in after],
            )
        elif before == after:
            continue
        else:
            kept = set(before).intersection(after)
            lost = [value for value in before if value not in kept]
            gained = [value for value in after if value not in kept]
        for side, values in ((old, lost), (new, gained)):
            role = side.schema.role(predicate)
            role = LABEL_NODE_ROLES.get(role, role)
            found += [Statement(predicate, value, side is new, side, role) for value in values]
    return found


def _content(predicate: str, value: Term, side: Side) -> Term:
    return value_content(predicate, value, side.graph, side.schema.is_part)


def _unmatched(
    before: list[tuple[Term, Term]], after: list[tuple[Term, Term]]
) -> tuple[list[Term], list[Term]]:
    """Of values with their contents, those left on each side when equal ones are paired off."""
    left: list[list[Term]] = []
    for ours, theirs in ((before, after), (after, before)):
        partners = Counter(content for content, _ in theirs)
        left.append([])
        for content, value in ours:
            partners[content] -= 1
            if partners[content] < 0:
                left[-1].append(value)
    return left[0], left[1]


def differing_loose_nodes(old: Side, new: Side) -> Iterator[tuple[str, Statement]]:
    """The free-standing blank nodes that only one release has, each with what it is about."""
    before, after = (
        [(node_content(node, side.graph, side.schema.is_part), node) for node in side.loose_nodes()]
        for side in (old, new)
    )
    for side, changed in zip((old, new), _unmatched([*before], [*after]), strict=True):
        for node in map(str, changed):
            properties = side.graph[node]
            heading = min(nodes(properties, RDF.type) or properties)
            yield _topic(node, side), Statement(heading, node, side is new, side)


def _topic(node: str, side: Side) -> str:
    """The resource that a blank node annotates, or else the first that it mentions, or ""."""
    for source in nodes(side.graph[node], OWL.annotatedSource, RDF.subject):
        if not is_blank(source):
            return source
    mentioned, parts = [], {node: None}
    waiting = [node]
    for part in waiting:
        properties = side.graph.get(part, {})
        for value in nodes(properties, *(p for p in properties if p != RDF.type)):
            if is_blank(value) and value not in parts:
                parts[value] = None
                waiting.append(value)
            elif not is_blank(value) and value in side.graph:
                mentioned.append(value)
    return min(mentioned, default="")


def rewired(old: Side, new: Side) -> set[tuple[str, str]]:
    """The subjects and predicates whose blank nodes say the same, but are shared differently.

    A subject that is itself blank is given as "".
    """
    coloured = []
    for side in (old, new):
        triples = [t for t in triples_of(side.with_blank_nodes.items()) if any(map(is_blank, t))]
        colours = blank_colours(triples)
        coloured.append(Counter((colours.get(s, s), p, colours.get(o, o)) for s, p, o in triples))
    changed = (coloured[0] - coloured[1]) + (coloured[1] - coloured[0])
    named = {(subject, predicate) for subject, predicate, _ in changed if not is_blank(subject)}
    return named or {("", predicate) for _, predicate, _ in changed}


class Ledger:
    """What the particular reports have told, so that the last one can tell all the rest."""

    def __init__(self) -> None:
        self._facts: set[Hashable] = set()

    def tell(self, *fact: Hashable) -> None:
        """A fact starts with its topic, in the form that `_is_told` looks for."""
        self._facts.add(fact)

    def untold(self, concept: Concept, statements: list[Statement]) -> list[Statement]:
        with_nodes = {
            s.predicate
            for s in statements
            if s.side.schema.is_part(s.predicate, s.value, s.side.graph)
        }
        return [
            statement
            for statement in statements
            if not self._is_told(concept, statement)
            or (statement.predicate in with_nodes and _hides_details(statement, statements))
        ]

    def _is_told(self, concept: Concept, statement: Statement) -> bool:
        told, iri = self._facts, concept.iri
        predicate, value, is_added, side, role = statement
        if concept.is_upwards(role):
            return ("edge", value, iri, is_added) in told
        if role == Role.CHILD:
            return ("edge", iri, value, is_added) in told
        if role == Role.RELATED or role in MAPPING_ROLES:
            return ("link", iri, role, value, is_added) in told
        if role in NOTE_ROLES:
            return ("note", iri, predicate, note_wording(predicate, value, side), is_added) in told
        if role == Role.RETIRED:
            return ("retired", iri) in told and is_plain_flag(value)
        if role == Role.SUCCESSOR:
            is_link = isinstance(value, str) and not is_blank(value)
            return ("retired", iri) in told and is_added and is_link
        if role == Role.NOTATION:
            topics = ["notation"]
        elif role in NAME_ROLES:
            topics = ["name", "label"]
        elif role in SYNONYM_ROLES:
            topics = ["label"]
        else:
            return False
        texts = statement.texts
        return bool(texts) and all(
            any((topic, iri, text.value, text.language, is_added) in told for topic in topics)
            for text in texts
        )


def _hides_details(statement: Statement, statements: list[Statement]) -> bool:
    """Whether a label or note was replaced by one that differs in more than its text."""
    opposite = [
        other
        for other in statements
        if other.predicate == statement.predicate and other.is_added != statement.is_added
    ]
    languages = {text.language for text in statement.texts}
    opposite = [s for s in opposite if languages.intersection(t.language for t in s.texts)]
    return bool(opposite) and _details(statement) not in map(_details, opposite)


def _details(statement: Statement) -> set[tuple[str, Term]]:
    """What a node says beside its text."""
    if isinstance(statement.value, Literal):
        return set()
    side = statement.side
    return {
        (predicate, _content(predicate, value, side))
        for predicate, values in side.graph.get(statement.value, {}).items()
        for value in values
        if not is_in_note_wording(predicate, value, side)
    }


def as_details(statements: Iterable[Statement]) -> Iterator[dict[str, Any]]:
    """The details of report entries. One value gone and one new in its place make one entry."""
    groups: dict[tuple[str, str], tuple[list[Literal | Link], list[Literal | Link]]]
    groups = defaultdict(lambda: ([], []))
    for predicate, value, is_added, side, _ in statements:
        wording = value_wording(predicate, value, side)
        language = wording.language if isinstance(wording, Literal) else ""
        groups[predicate, language][is_added].append(wording)
    for (predicate, language), (lost, gained) in sorted(groups.items(), key=lambda item: item[0]):
        if len(lost) == len(gained) == 1:
            pairs = [("changed", *_told_apart(lost[0], gained[0]))]
        else:
            pairs = [("deleted", text, "") for text in sorted(map(_shown, lost))]
            pairs += [("added", "", text) for text in sorted(map(_shown, gained))]
        for change, old, new in pairs:
            yield {
                "property": predicate,
                "lang": language,
                "change": change,
                "old": old,
                "new": new,
            }


def _shown(wording: Literal | Link) -> str:
    if isinstance(wording, Literal):
        return wording.value if wording.value.strip() else f"“{wording.value}”"
    return wording


def _told_apart(old: Literal | Link, new: Literal | Link) -> tuple[str, str]:
    """With their datatypes, if nothing else shows the difference."""
    if _shown(old) != _shown(new):
        return _shown(old), _shown(new)

    def typed(wording: Literal | Link) -> str:
        if isinstance(wording, Link):
            return wording
        return f"{wording.value} ({split_iri(wording.datatype)[1] or 'text'})"

    return typed(old), typed(new)
