"""The routes that list concepts by their initial, or by the date of their creation or change."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import UTC, datetime

from lodserver.rdf.roles import Role
from lodserver.rdf.terms import text_of
from lodserver.skosmos import links
from lodserver.skosmos.vocabulary import MAX_ROWS, Body, Vocabulary, stated, too_many
from lodserver.vocab.cards import Card
from lodserver.vocab.labels import ANY_TEXT, LabelKind, LabelQuery, LabelRow, label_key

SYMBOLS, DIGITS, EVERYTHING = "!*", "0-9", "*"
_DAY_WITH_ZONE = re.compile(r"(\d{4}-\d\d-\d\d)(Z|[+-]\d\d:\d\d)")


def indexed(vocabulary: Vocabulary) -> LabelQuery:
    """The query for the preferred labels of all that the alphabetical index is about."""
    classes = vocabulary.settings.index_classes
    kind = "concept" if not classes or Role.CONCEPT in classes else ""
    return LabelQuery(language=vocabulary.language, resource_kind=kind, types=classes)


def letters(vocabulary: Vocabulary) -> Body:
    """The headings of the alphabetical index, in the language's order."""
    vocabulary.expect(vocabulary.release.summary.pages)
    initials = vocabulary.index.initials(replace(indexed(vocabulary), with_retired=True))
    headings = {_heading(initial) for initial in initials}
    found = sorted(headings - {SYMBOLS, DIGITS}, key=vocabulary.naming.collate)
    found += [heading for heading in (SYMBOLS, DIGITS) if heading in headings]
    return {"uri": "", "indexLetters": found}


def _heading(initial: str) -> str:
    if initial.isdigit():
        return DIGITS
    if not initial.isalpha():
        return SYMBOLS
    capital = initial.upper()
    return capital if len(capital) == 1 else initial


def under_letter(vocabulary: Vocabulary, letter: str, offset: int, limit: int) -> Body:
    """The entries of the alphabetical index under one heading. A limit of 0 means all."""
    rows = _labels_under(vocabulary, letter)
    if len(rows) > MAX_ROWS and not 0 < limit <= MAX_ROWS - offset:
        raise too_many("entries", "Give a limit, or more letters.")
    rows.sort(key=lambda row: (row.key, row.iri))
    rows = rows[offset:][: limit or None]
    cards = vocabulary.cards({row.iri for row in rows})
    qualifiers = _qualifiers(vocabulary, list(cards))
    entries = []
    for row in rows:
        is_preferred = row.kind == LabelKind.PREFERRED
        entry = {
            "uri": row.iri,
            "localname": vocabulary.local_name(row.iri) or row.iri,
            "prefLabel": row.text if is_preferred else vocabulary.any_label(cards[row.iri]),
            "lang": row.language,
        }
        if not is_preferred:
            entry["altLabel"] = row.text
        entries.append(entry | stated(qualifier=qualifiers.get(row.iri)))
    return {"uri": "", "indexConcepts": entries}


def _labels_under(vocabulary: Vocabulary, letter: str) -> list[LabelRow]:
    query = replace(
        indexed(vocabulary),
        kinds=(LabelKind.PREFERRED, LabelKind.ALTERNATIVE),
        with_retired=vocabulary.settings.show_deprecated,
    )
    if letter == EVERYTHING:
        return vocabulary.labels(replace(query, pieces=ANY_TEXT))
    starts = [label_key(letter)]
    if letter in (SYMBOLS, DIGITS):
        vocabulary.expect(vocabulary.release.summary.pages)
        starts = sorted(i for i in vocabulary.index.initials(query) if _heading(i) == letter)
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
        for month, moments in _dated(vocabulary, Role.MODIFIED, deprecated=True).items():
            dated[month] += moments
    found: list[tuple[Card, datetime]] = []
    for month in sorted(dated, reverse=True):
        found += _listed_in_month(vocabulary, dated[month])
        if len(found) >= offset + limit:
            break
    found = found[offset : offset + limit]
    successor = links.relation(vocabulary, Role.SUCCESSOR, Role.PREDECESSOR)
    heirs = links.follow(vocabulary, successor, [card.iri for card, _ in found])
    heir_cards = vocabulary.cards({some[0] for some in heirs.values()})
    entries = []
    for card, moment in found:
        entry: Body = {"uri": card.iri, "prefLabel": vocabulary.label(card)}
        entry["date"] = moment.strftime("%Y-%m-%dT%H:%M:%S%z")
        if card.iri in heirs:
            heir = heir_cards[heirs[card.iri][0]]
            entry |= stated(replacedBy=heir.iri, replacingLabel=vocabulary.label(heir))
        entries.append(entry)
    return {"changeList": entries}


# A resource, its date, and whether it is listed only if deprecated or only if in use.
_Dated = tuple[str, datetime, bool]


def _dated(vocabulary: Vocabulary, role: str, deprecated: bool) -> dict[str, list[_Dated]]:
    """The latest date of each resource in that role, by month."""
    latest: dict[str, datetime] = {}
    for iri, text in vocabulary.index.dates(role):
        moment = _moment(text)
        if moment:
            latest[iri] = max(moment, latest.get(iri, moment))
    by_month = defaultdict(list)
    for iri, moment in latest.items():
        by_month[moment.isoformat()[:7]].append((iri, moment, deprecated))
    return by_month


def _listed_in_month(vocabulary: Vocabulary, dated: list[_Dated]) -> list[tuple[Card, datetime]]:
    cards = vocabulary.cards({iri for iri, _, _ in dated})
    found = []
    for iri, moment, deprecated in dated:
        card = cards[iri]
        if card.kind == "concept" and card.deprecated == deprecated and vocabulary.label(card):
            found.append((card, moment))
    return sorted(found, key=lambda pair: (label_key(vocabulary.label(pair[0]) or ""), pair[0].iri))


def _moment(text: str) -> datetime | None:
    """The day or instant that a text states in ISO 8601, in UTC if it names no zone."""
    text = text.strip()
    day = _DAY_WITH_ZONE.fullmatch(text)
    try:
        moment = datetime.fromisoformat(f"{day[1]}T00:00:00{day[2]}" if day else text)
    except ValueError:
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
