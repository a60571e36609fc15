"""The routes that list concepts by their initial, or by the date of their creation or change."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

from lodserver.rdf.model.roles import Role
from lodserver.rdf.terms import text_of
from lodserver.skosmos import links
from lodserver.skosmos.vocabulary import MAX_ROWS, Body, Vocabulary, stated, too_many
from lodserver.vocab.cards import Card
from lodserver.vocab.labels import ANY_TEXT, LabelKind, LabelQuery, LabelRow, label_key

SYMBOLS, DIGITS, EVERYTHING = "!*", "0-9", "*"
_LISTED_KINDS = (LabelKind.PREFERRED, LabelKind.ALTERNATIVE)
_DAY_WITH_ZONE = re.compile(r"(\d{4}-\d\d-\d\d)(Z|[+-]\d\d:\d\d)")


class _Dated(NamedTuple):
    """A resource with a date, which may belong in a list of changes."""

    iri: str
    moment: datetime
    deprecated: bool  # What its card must say, if it is to be listed.


class _Change(NamedTuple):
    """An entry in a list of changes."""

    card: Card
    label: str
    moment: datetime


def indexed(vocabulary: Vocabulary) -> LabelQuery:
    """The query for the preferred labels of all that the alphabetical index is about."""
    classes = vocabulary.settings.index_classes
    query = LabelQuery(language=vocabulary.language)
    if classes:
        return query.of_types(classes)
    return query


def letters(vocabulary: Vocabulary) -> Body:
    """The headings of the alphabetical index, in the language's order."""
    vocabulary.expect(vocabulary.release.summary.pages)
    query = replace(indexed(vocabulary), kinds=_LISTED_KINDS, with_retired=True)
    initials = vocabulary.index.initials(query)
    headings = {_heading(initial) for initial in initials}
    found = sorted(headings - {SYMBOLS, DIGITS}, key=vocabulary.naming.collate)
    for last in (SYMBOLS, DIGITS):
        if last in headings:
            found.append(last)
    return {"uri": "", "indexLetters": found}


def _heading(initial: str) -> str:
    """The heading under which the index lists what starts with this character."""
    if initial.isdigit():
        return DIGITS
    if not initial.isalpha():
        return SYMBOLS
    capital = initial.upper()
    if len(capital) > 1:  # As "ß" becomes "SS".
        return initial
    return capital


def under_letter(vocabulary: Vocabulary, letter: str, offset: int, limit: int) -> Body:
    """The entries of the alphabetical index under one heading. A limit of 0 means all."""
    rows = _labels_under(vocabulary, letter)
    if len(rows) > MAX_ROWS and not 0 < limit <= MAX_ROWS - offset:
        raise too_many("entries", "Give a limit, or more letters.")
    rows.sort(key=lambda row: (row.key, row.iri))
    rows = rows[offset:]
    if limit:
        rows = rows[:limit]
    cards = vocabulary.cards({row.iri for row in rows})
    qualifiers = _qualifiers(vocabulary, list(cards))
    entries = []
    for row in rows:
        entry: Body = {
            "uri": row.iri,
            "localname": vocabulary.local_name(row.iri) or row.iri,
            "prefLabel": row.text,
            "lang": row.language,
        }
        if row.kind != LabelKind.PREFERRED:
            entry["prefLabel"] = vocabulary.any_label(cards[row.iri])
            entry["altLabel"] = row.text
        entries.append(entry | stated(qualifier=qualifiers.get(row.iri)))
    return {"uri": "", "indexConcepts": entries}


def _labels_under(vocabulary: Vocabulary, letter: str) -> list[LabelRow]:
    query = replace(
        indexed(vocabulary),
        kinds=_LISTED_KINDS,
        with_retired=vocabulary.settings.show_deprecated,
    )
    if letter == EVERYTHING:
        return vocabulary.labels(replace(query, pieces=ANY_TEXT))
    starts = [label_key(letter)]
    if letter in (SYMBOLS, DIGITS):
        vocabulary.expect(vocabulary.release.summary.pages)
        initials = vocabulary.index.initials(query)
        starts = sorted(initial for initial in initials if _heading(initial) == letter)
    rows = []
    for start in starts:
        rows += vocabulary.labels(replace(query, pieces=(start, "")))
    return rows


def _qualifiers(vocabulary: Vocabulary, iris: list[str]) -> dict[str, str]:
    """For each resource that has one, its value of the setting `index_qualifier`."""
    predicate = vocabulary.settings.index_qualifier
    if not predicate:
        return {}
    found = {}
    for iri, resource in vocabulary.resources(iris).items():
        values = resource.properties.get(predicate)
        if values:
            found[iri] = min(map(text_of, values))
    return found


def changes(vocabulary: Vocabulary, role: str, offset: int, limit: int) -> Body:
    """Concepts by their date in that role: the latest month first, and within it by label."""
    vocabulary.expect(vocabulary.release.summary.pages)
    dated = _dated(vocabulary, role, deprecated=False)
    if vocabulary.settings.show_deprecated_changes:
        dated += _dated(vocabulary, Role.MODIFIED, deprecated=True)
    by_month = defaultdict(list)
    for resource in dated:
        by_month[resource.moment.year, resource.moment.month].append(resource)
    found: list[_Change] = []
    for month in sorted(by_month, reverse=True):
        found += _changes_by_label(vocabulary, by_month[month])
        if len(found) >= offset + limit:
            break
    return {"changeList": _change_entries(vocabulary, found[offset : offset + limit])}


def _change_entries(vocabulary: Vocabulary, found: list[_Change]) -> list[Body]:
    way = links.relation(vocabulary, Role.SUCCESSOR, Role.PREDECESSOR)
    successors = links.follow(vocabulary, way, [change.card.iri for change in found])
    successor_cards = vocabulary.cards(links.all_targets(successors))
    entries = []
    for card, label, moment in found:
        entry = {"uri": card.iri, "prefLabel": label}
        entry["date"] = moment.strftime("%Y-%m-%dT%H:%M:%S%z")
        if card.iri in successors:
            first_successor = successors[card.iri][0]
            successor_label = vocabulary.label(successor_cards[first_successor])
            entry |= stated(replacedBy=first_successor, replacingLabel=successor_label)
        entries.append(entry)
    return entries


def _dated(vocabulary: Vocabulary, role: str, deprecated: bool) -> list[_Dated]:
    """Each resource that has a date in that role, with the latest."""
    latest: dict[str, datetime] = {}
    for iri, text in vocabulary.index.dates(role):
        moment = _moment(text)
        if moment:
            latest[iri] = max(moment, latest.get(iri, moment))
    return [_Dated(iri, moment, deprecated) for iri, moment in latest.items()]


def _changes_by_label(vocabulary: Vocabulary, dated: list[_Dated]) -> list[_Change]:
    """Those of `dated` that are concepts in the right state and have a label, sorted by that."""
    cards = vocabulary.cards({resource.iri for resource in dated})
    found = []
    for resource in dated:
        card = cards[resource.iri]
        label = vocabulary.label(card)
        if label and card.kind == "concept" and card.deprecated == resource.deprecated:
            found.append(_Change(card, label, resource.moment))
    return sorted(found, key=lambda change: (label_key(change.label), change.card.iri))


def _moment(text: str) -> datetime | None:
    """The day or instant that a text states in ISO 8601, in UTC if it names no zone."""
    text = text.strip()
    day_with_zone = _DAY_WITH_ZONE.fullmatch(text)
    if day_with_zone:
        day, zone = day_with_zone.groups()
        text = f"{day}T00:00:00{zone}"
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    if not moment.tzinfo:
        return moment.replace(tzinfo=UTC)
    return moment
