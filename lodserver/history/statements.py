"""The statements that differ between two releases, and which of them the reports have told."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from lodserver.history.concepts import Concept, Side
from lodserver.history.contents import node_content, value_content
from lodserver.history.wording import Link, is_in_note_wording, note_wording, value_wording
from lodserver.rdf.digest import blank_colours
from lodserver.rdf.model.roles import (
    LABEL_NODE_ROLES,
    MAPPING_ROLES,
    NAME_ROLES,
    NOTE_ROLES,
    SYNONYM_ROLES,
    Role,
)
from lodserver.rdf.model.schema import is_plain_flag
from lodserver.rdf.namespaces import OWL, RDF, split_iri
from lodserver.rdf.terms import Literal, Properties, Term, Triple, is_blank, nodes, triples_of
from lodserver.rdf.walk import blank_nodes_in

_WithContent = tuple[Term, Term]  # The content by which a value is compared, and the value.


class Statement(NamedTuple):
    """A predicate and a value that only one of the two releases gives a resource."""

    predicate: str
    value: Term
    is_added: bool
    side: Side  # The release that has it.
    role: str = ""  # That of its predicate. A label node counts as its text.

    @property
    def texts(self) -> list[Literal]:
        """The value if it is a text, or else the texts of the node that it is."""
        if isinstance(self.value, Literal):
            return [self.value]
        return self.side.schema.texts(self.side.graph.get(self.value, {}))


def differing(was: Properties, now: Properties, old: Side, new: Side) -> list[Statement]:
    """What one release says of a resource and the other does not."""
    with_parts = set()
    for predicate, _ in (*old.schema.carried(was), *new.schema.carried(now)):
        with_parts.add(predicate)
    found = []
    for predicate in sorted(was.keys() | now.keys()):
        before = was.get(predicate, [])
        after = now.get(predicate, [])
        if predicate in with_parts:
            old_contents = [(_content(predicate, value, old), value) for value in before]
            new_contents = [(_content(predicate, value, new), value) for value in after]
            lost = _unmatched(old_contents, new_contents)
            gained = _unmatched(new_contents, old_contents)
        elif before == after:
            continue
        else:
            kept = set(before).intersection(after)
            lost = [value for value in before if value not in kept]
            gained = [value for value in after if value not in kept]
        for side, values in ((old, lost), (new, gained)):
            role = side.schema.role(predicate)
            role = LABEL_NODE_ROLES.get(role, role)
            for value in values:
                found.append(Statement(predicate, value, side is new, side, role))
    return found


def _content(predicate: str, value: Term, side: Side) -> Term:
    return value_content(predicate, value, side.graph, side.schema.is_part)


def _unmatched(ours: list[_WithContent], theirs: list[_WithContent]) -> list[Term]:
    """Those of our values that are left when each is paired with one of theirs that is equal."""
    partners = Counter(content for content, _ in theirs)
    left = []
    for content, value in ours:
        if partners[content] > 0:
            partners[content] -= 1
        else:
            left.append(value)
    return left


def differing_loose_nodes(old: Side, new: Side) -> Iterator[tuple[str, Statement]]:
    """The free-standing blank nodes that only one release has, each with what it is about."""
    before = _loose_contents(old)
    after = _loose_contents(new)
    for side, changed in ((old, _unmatched(before, after)), (new, _unmatched(after, before))):
        for node in map(str, changed):
            properties = side.graph[node]
            heading = min(nodes(properties, RDF.type) or properties)
            yield _topic(node, side), Statement(heading, node, side is new, side)


def _loose_contents(side: Side) -> list[_WithContent]:
    is_part = side.schema.is_part
    return [(node_content(node, side.graph, is_part), node) for node in side.loose_nodes()]


def _topic(node: str, side: Side) -> str:
    """The resource that a blank node annotates, or else the first that it mentions, or ""."""
    for source in nodes(side.graph[node], OWL.annotatedSource, RDF.subject):
        if not is_blank(source):
            return source
    mentioned = []
    for inner in (node, *blank_nodes_in([side.graph[node]], side.graph)):
        properties = side.graph.get(inner, {})
        predicates = [predicate for predicate in properties if predicate != RDF.type]
        for value in nodes(properties, *predicates):
            if not is_blank(value) and value in side.graph:
                mentioned.append(value)
    return min(mentioned, default="")


def rewired(old: Side, new: Side) -> set[tuple[str, str]]:
    """The subjects and predicates whose blank nodes say the same, but are shared differently.

    A subject that is itself blank is given as "".
    """
    before = _coloured_triples(old)
    after = _coloured_triples(new)
    changed = (before - after) + (after - before)
    named = {(subject, predicate) for subject, predicate, _ in changed if not is_blank(subject)}
    if named:
        return named
    return {("", predicate) for _, predicate, _ in changed}


def _coloured_triples(side: Side) -> Counter[Triple]:
    """The triples that have a blank node, with each such node named by its place in the graph."""
    triples = []
    for subject, predicate, value in triples_of(side.with_blank_nodes.items()):
        if is_blank(subject) or is_blank(value):
            triples.append((subject, predicate, value))
    colours = blank_colours(triples)
    coloured: Counter[Any] = Counter()
    for subject, predicate, value in triples:
        coloured[colours.get(subject, subject), predicate, colours.get(value, value)] += 1
    return coloured


class Ledger:
    """What the particular reports have told, so that the last one can tell all the rest."""

    def __init__(self) -> None:
        self._facts: set[Hashable] = set()

    def tell(self, *fact: Hashable) -> None:
        """Notes a fact as told. It has one of these forms, which `_is_told` looks for:

        - "edge", parent, child, is_added
        - "link", IRI, role, target, is_added
        - "note", IRI, predicate, wording, is_added
        - "name", "label" or "notation", then IRI, text, language, is_added
        - "retired", IRI
        """
        self._facts.add(fact)

    def untold(self, concept: Concept, statements: list[Statement]) -> list[Statement]:
        """The statements about a resource that no report has told, or has told only in part."""
        with_nodes = set()
        for statement in statements:
            side = statement.side
            if side.schema.is_part(statement.predicate, statement.value, side.graph):
                with_nodes.add(statement.predicate)
        untold = []
        for statement in statements:
            if not self._is_told(concept, statement) or (
                statement.predicate in with_nodes and _hides_details(statement, statements)
            ):
                untold.append(statement)
        return untold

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
            return self._are_texts_told(iri, statement, "notation")
        if role in NAME_ROLES:
            return self._are_texts_told(iri, statement, "name", "label")
        return role in SYNONYM_ROLES and self._are_texts_told(iri, statement, "label")

    def _are_texts_told(self, iri: str, statement: Statement, *topics: str) -> bool:
        """Whether the statement has texts, and each was told under one of the topics."""
        texts = statement.texts
        for text in texts:
            fact = (iri, text.value, text.language, statement.is_added)
            if not any((topic, *fact) in self._facts for topic in topics):
                return False
        return bool(texts)


def _hides_details(statement: Statement, statements: list[Statement]) -> bool:
    """Whether a label or note was replaced by one that differs in more than its text."""
    languages = _languages(statement)
    counterparts = []
    for other in statements:
        is_opposite = other.is_added != statement.is_added
        if is_opposite and other.predicate == statement.predicate and languages & _languages(other):
            counterparts.append(other)
    if not counterparts:
        return False
    details = _details(statement)
    return all(_details(other) != details for other in counterparts)


def _languages(statement: Statement) -> set[str]:
    return {text.language for text in statement.texts}


def _details(statement: Statement) -> set[tuple[str, Term]]:
    """What a node says beside its text."""
    if isinstance(statement.value, Literal):
        return set()
    side = statement.side
    details = set()
    for predicate, values in side.graph.get(statement.value, {}).items():
        for value in values:
            if not is_in_note_wording(predicate, value, side):
                details.add((predicate, _content(predicate, value, side)))
    return details


class _Difference(NamedTuple):
    change: str  # "changed", "deleted" or "added".
    old: str
    new: str


def as_details(statements: Iterable[Statement]) -> Iterator[dict[str, Any]]:
    """The details of the report entries that tell these statements, by property and language."""
    lost: dict[tuple[str, str], list[Literal | Link]] = defaultdict(list)
    gained: dict[tuple[str, str], list[Literal | Link]] = defaultdict(list)
    for statement in statements:
        wording = value_wording(statement.predicate, statement.value, statement.side)
        language = wording.language if isinstance(wording, Literal) else ""
        if statement.is_added:
            gained[statement.predicate, language].append(wording)
        else:
            lost[statement.predicate, language].append(wording)
    for key in sorted(lost.keys() | gained.keys()):
        predicate, language = key
        for difference in _differences(lost[key], gained[key]):
            yield {"property": predicate, "lang": language, **difference._asdict()}


def _differences(lost: list[Literal | Link], gained: list[Literal | Link]) -> Iterator[_Difference]:
    """Each value as deleted or added. If just one took the place of another, it is "changed"."""
    if len(lost) == len(gained) == 1:
        old, new = _told_apart(lost[0], gained[0])
        yield _Difference("changed", old, new)
        return
    for text in sorted(map(_shown, lost)):
        yield _Difference("deleted", text, "")
    for text in sorted(map(_shown, gained)):
        yield _Difference("added", "", text)


def _shown(wording: Literal | Link) -> str:
    """The text or the link. An empty text gets quotation marks, so that it can be seen."""
    if isinstance(wording, Link):
        return wording
    if wording.value.strip():
        return wording.value
    return f"“{wording.value}”"


def _told_apart(old: Literal | Link, new: Literal | Link) -> tuple[str, str]:
    """Both values as they are shown, with their datatypes if nothing else tells them apart."""
    if _shown(old) != _shown(new):
        return _shown(old), _shown(new)
    return _with_datatype(old), _with_datatype(new)


def _with_datatype(wording: Literal | Link) -> str:
    if isinstance(wording, Link):
        return wording
    _, datatype = split_iri(wording.datatype)
    return f"{wording.value} ({datatype or 'text'})"
