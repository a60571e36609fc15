"""The routes `search` and `lookup`, which match whole labels."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from lodserver.rdf.model.resources import linked
from lodserver.rdf.model.roles import INVERSE_ROLES, Role
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.terms import literals
from lodserver.skosmos import groups, links
from lodserver.skosmos.vocabulary import (
    MAX_ROWS,
    ApiError,
    Body,
    Vocabulary,
    counts_as,
    label_in,
    stated,
    tag_for,
    texts_in,
    too_many,
    type_names,
)
from lodserver.vocab.cards import Card
from lodserver.vocab.labels import ANY_TEXT, LabelKind, LabelQuery, LabelRow, label_key, pieces_of

# What `fields` may name.
SKOS_PROPERTIES = frozenset(
    {"prefLabel", "altLabel", "hiddenLabel", "notation", "member"}
    | {"note", "changeNote", "definition", "editorialNote", "example", "historyNote", "scopeNote"}
    | {"broader", "narrower", "related", "broaderTransitive", "narrowerTransitive"}
    | {"broadMatch", "closeMatch", "exactMatch", "narrowMatch", "relatedMatch"}
    | {"inScheme", "hasTopConcept", "topConceptOf", "mappingRelation", "semanticRelation"}
)
_LABEL_KINDS = (LabelKind.PREFERRED, LabelKind.ALTERNATIVE, LabelKind.HIDDEN)


@dataclass(frozen=True)
class Search:
    """The parameters of one search."""

    pattern: str
    language: str = ""  # Of the labels that are matched. "" for all.
    label_language: str = ""  # Of `prefLabel`. "" for that of the match.
    types: Sequence[str] = ()
    parent: str = ""
    group: str = ""
    schemes: Sequence[str] = ()
    max_hits: int = 0
    offset: int = 0
    unique: bool = False
    fields: Sequence[str] = ()
    names_vocabularies: bool = True  # Whether the request says where to search.

    @cached_property
    def lists_everything(self) -> bool:
        """Whether the pattern is `*` or empty, which asks for all in a group or a branch."""
        return pieces_of(self.pattern) in (ANY_TEXT, ("",))


class _Match(NamedTuple):
    """A label that matches, with the vocabulary that has it."""

    row: LabelRow
    vocabulary: Vocabulary


def search(
    asked: Search, vocabularies: Sequence[Vocabulary], owner_of: Callable[[str], str]
) -> list[Body]:
    """The hits of a search, by their labels.

    `owner_of` gives the id of the vocabulary in whose namespace an IRI lies.
    """
    with_groups = asked.names_vocabularies and len(vocabularies) == 1
    matches = []
    for vocabulary in vocabularies:
        matches += [_Match(row, vocabulary) for row in _rows(asked, vocabulary, with_groups)]
    if len(vocabularies) > 1:
        matches.sort(key=lambda match: (match.row.key, match.row.language))
    if asked.unique or asked.lists_everything:
        matches = _one_for_each_concept(matches, asked.label_language)
    if asked.max_hits:
        matches = matches[asked.offset : asked.offset + asked.max_hits]
    return _hits(asked, matches, owner_of)


def lookup(
    vocabulary: Vocabulary, label: str, language: str, owner_of: Callable[[str], str]
) -> list[Body]:
    """The hits of the best kind for a label: preferred before alternative, exact before not."""
    asked = Search(label, language, vocabulary.language)
    wanted = label.strip()
    query = _query(asked, vocabulary, with_groups=True)
    query = replace(query, pieces=(label_key(wanted),))  # A star is no wildcard here.
    matches = [_Match(row, vocabulary) for row in vocabulary.labels(query)]
    shown: list[Body] = []
    translated: list[Body] = []
    alternative: list[Body] = []
    for match, hit in zip(matches, _hits(asked, matches, owner_of), strict=True):
        if match.row.kind == LabelKind.ALTERNATIVE:
            alternative.append(hit)
        elif "matchedPrefLabel" in hit:
            hit["prefLabel"] = hit.pop("matchedPrefLabel")
            translated.append(hit)
        elif match.row.kind == LabelKind.PREFERRED:
            shown.append(hit)
    for hits, key in ((shown, "prefLabel"), (translated, "prefLabel"), (alternative, "altLabel")):
        if hits:
            in_same_case = [hit for hit in hits if hit[key] == wanted]
            return in_same_case or hits
    raise ApiError(404, f"Could not find label '{label}'")


def _query(asked: Search, vocabulary: Vocabulary, with_groups: bool) -> LabelQuery:
    """The labels that a search is for. Unless it names types, `with_groups` admits groups too."""
    settings = vocabulary.settings
    kinds: tuple[LabelKind, ...] = _LABEL_KINDS
    if settings.search_by_notation:
        kinds += (LabelKind.NOTATION,)
    query = LabelQuery(
        pieces_of(asked.pattern), asked.language, kinds, with_retired=settings.show_deprecated
    )
    if asked.types:
        return query.of_types(asked.types)
    if with_groups:
        classes = [class_ for class_ in (settings.group_class, settings.array_class) if class_]
        return replace(query, types=tuple(classes))
    return query


def _rows(asked: Search, vocabulary: Vocabulary, with_groups: bool) -> list[LabelRow]:
    """The labels that match in one vocabulary, in order."""
    query = _query(asked, vocabulary, with_groups)
    if asked.lists_everything:
        rows = _preferred_labels(vocabulary, query, _everything_there(asked, vocabulary))
    else:
        rows = vocabulary.labels(query)
    is_narrowed = asked.parent or asked.group or asked.schemes
    wants_first_rows = 0 < asked.max_hits <= MAX_ROWS - asked.offset
    if len(rows) > MAX_ROWS and (is_narrowed or not wants_first_rows):
        raise too_many("matching labels", "Give a longer query, or maxhits.")
    if is_narrowed:
        admitted = _admitted(asked, vocabulary, {row.iri for row in rows})
        rows = [row for row in rows if row.iri in admitted]
    return rows


def _everything_there(asked: Search, vocabulary: Vocabulary) -> list[str]:
    """What the pattern `*` stands for: all in the group or below the parent, or else nothing."""
    if asked.group:
        return groups.members_of(vocabulary, [asked.group]).get(asked.group, [])
    if asked.parent:
        downwards = links.broader(vocabulary).inverse
        return list(links.closure(vocabulary, downwards, [asked.parent], MAX_ROWS + 2))
    return []


def _preferred_labels(vocabulary: Vocabulary, query: LabelQuery, iris: list[str]) -> list[LabelRow]:
    """The preferred labels of those of `iris` that the query admits, in order."""
    rows = []
    for card in vocabulary.cards(iris).values():
        if not query.admits(card.kind, card.types) or (card.deprecated and not query.with_retired):
            continue
        for tag, label in card.labels.items():
            if not query.language or counts_as(query.language, tag):
                key = label_key(label.text)
                rows.append(LabelRow(key, tag, LabelKind.PREFERRED, card.iri, label.text))
    return sorted(rows)


def _admitted(asked: Search, vocabulary: Vocabulary, iris: set[str]) -> set[str]:
    """Those of `iris` that are in the group, in a scheme and below the parent asked for."""
    if asked.group:
        members = groups.members_of(vocabulary, [asked.group])
        iris = iris.intersection(members.get(asked.group, []))
    if asked.schemes:
        in_scheme = links.relation(vocabulary, Role.IN_SCHEME, Role.HAS_CONCEPT)
        schemes = links.follow(vocabulary, in_scheme, iris)
        iris = {iri for iri, own in schemes.items() if set(own).intersection(asked.schemes)}
    if asked.parent:
        iris = links.below(vocabulary, asked.parent, iris)
    return iris


def _one_for_each_concept(matches: list[_Match], language: str) -> list[_Match]:
    """Of a concept's matches the first of the best kind, and in `language` if there is one."""

    def demerit(match: _Match) -> tuple[int, bool]:
        return match.row.kind, not counts_as(language, match.row.language)

    best: dict[str, _Match] = {}
    for match in matches:
        rival = best.get(match.row.iri)
        if rival is None or demerit(match) < demerit(rival):
            best[match.row.iri] = match
    return [match for match in matches if best[match.row.iri] is match]


def _hits(asked: Search, matches: list[_Match], owner_of: Callable[[str], str]) -> list[Body]:
    """The JSON object of each match, in the same order."""
    iris: dict[Vocabulary, set[str]] = defaultdict(set)
    for row, vocabulary in matches:
        iris[vocabulary].add(row.iri)
    cards = {}
    fields = {}
    for vocabulary, own in iris.items():
        cards[vocabulary] = vocabulary.cards(own)
        if asked.fields:
            fields[vocabulary] = _Fields(asked.fields, vocabulary, own)
    hits = []
    for row, vocabulary in matches:
        hit = _hit(asked, row, cards[vocabulary][row.iri], vocabulary)
        if not row.iri.startswith(vocabulary.uri_space):
            hit["exvocab"] = owner_of(row.iri) or "???"
        if asked.fields:
            language = asked.label_language or row.language or vocabulary.language
            hit |= fields[vocabulary].of(row.iri, language)
        hits.append(hit)
    return hits


def _hit(asked: Search, row: LabelRow, card: Card, vocabulary: Vocabulary) -> Body:
    """The keys of a hit that its label and its card give."""
    hit: Body = {"uri": row.iri, "type": type_names(card)}
    local_name = vocabulary.local_name(row.iri)
    if local_name and asked.names_vocabularies:
        hit["localname"] = local_name
    shown = _shown_language(asked, row, card, vocabulary)
    if shown is not None:
        hit["prefLabel"] = card.labels[shown].text
    is_shown = row.language == shown and row.text == hit["prefLabel"]
    hit["lang"] = row.language
    if card.notation and not asked.lists_everything:
        hit["notation"] = card.notation
    if row.kind == LabelKind.ALTERNATIVE:
        hit["altLabel"] = row.text
    elif row.kind == LabelKind.HIDDEN:
        hit["hiddenLabel"] = row.text
    elif row.kind == LabelKind.PREFERRED and not is_shown:
        hit["matchedPrefLabel"] = row.text
    hit["vocab"] = vocabulary.id
    return hit


def _shown_language(asked: Search, row: LabelRow, card: Card, vocabulary: Vocabulary) -> str | None:
    """The tag of the preferred label that a hit shows, if it shows one."""
    if asked.label_language:
        tag = tag_for(asked.label_language, card.labels)
        if tag is not None:
            return tag
    # A notation has no language, so the vocabulary's own stands in for that of the match.
    return tag_for(row.language or vocabulary.default_language, card.labels)


class _Fields:
    """The further keys that `fields` asks for, read at once for all hits in one vocabulary."""

    def __init__(self, names: Sequence[str], vocabulary: Vocabulary, iris: set[str]) -> None:
        self._resources = vocabulary.resources(iris)
        self._targets: dict[str, links.Targets] = {}  # By the name of the field.
        self._cards: dict[str, Card] = {}
        for name in names:
            role = SKOS.iri + name
            targets = {iri: linked(self._resources[iri].roles, role) for iri in iris}
            if role in INVERSE_ROLES:
                way = links.relation(vocabulary, role, INVERSE_ROLES[role])
                targets |= links.follow(vocabulary, way, iris)
            self._targets[name] = targets
            self._cards |= vocabulary.cards(links.all_targets(targets))

    def of(self, iri: str, language: str) -> Body:
        """The keys of one hit, with their texts and labels in `language`."""
        resource = self._resources[iri]
        keys: Body = {}
        for name, targets in self._targets.items():
            if name == "prefLabel":
                keys["prefLabels"] = resource.names
                continue
            values: list[object] = [*texts_in(language, literals(resource.roles, SKOS.iri + name))]
            for target in targets[iri]:
                card = self._cards[target]
                if card.kind != "part":
                    values.append(stated(uri=target, prefLabel=label_in(language, card)))
            if values:
                keys[name] = values
        return keys
