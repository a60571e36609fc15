"""The route `mappings`: a concept's links to other vocabularies. No other host is asked."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from urllib.parse import quote, urlsplit

from lodserver.rdf.model.resources import linked
from lodserver.rdf.model.supplements import MATCH_ROLES
from lodserver.rdf.namespaces import RDFS
from lodserver.rdf.storage import to_json
from lodserver.skosmos import data
from lodserver.skosmos.contexts import shortened
from lodserver.skosmos.vocabulary import Body, Vocabulary
from lodserver.vocab.cards import Card

_ROLES = (*MATCH_ROLES, RDFS.seeAlso)
_SHORT_NAME = re.compile(r"[A-Za-z0-9._-]+")


def mappings(
    vocabulary: Vocabulary,
    iri: str,
    on_site: Sequence[Vocabulary],
    heading: Callable[[str], str],
    interface_language: str,
) -> Body:
    """A concept's mappings, and its `data` as a text.

    `on_site` are all vocabularies of the site, and `heading` gives the name of a relation.
    """
    card = vocabulary.card(iri)
    if not card:
        raise data.unknown_concept()
    roles = vocabulary.resources([card.iri])[card.iri].roles
    targets = linked(roles, *_ROLES)
    vocabulary.expect(len(targets))
    homes = _homes(targets, [vocabulary, *on_site])
    entries = []
    for role in _ROLES:
        for target in linked(roles, role):
            entry: Body = {"uri": iri, "type": [shortened(role)], "typeLabel": heading(role)}
            entry["from"] = {"memberSet": [{"uri": iri}]}
            if vocabulary.schemes:
                entry["fromScheme"] = {"uri": vocabulary.main_scheme}
            home, target_card = homes.get(target, (None, Card(target)))
            entry |= _target(vocabulary, target_card)
            entry |= _place(target, home, interface_language)
            entries.append(entry)
    graph = data.json_ld(data.graph_about([vocabulary], iri))
    return {"mappings": entries, "graph": to_json(graph)}


def _homes(
    targets: list[str], vocabularies: Sequence[Vocabulary]
) -> dict[str, tuple[Vocabulary | None, Card]]:
    """For each target that the site describes, its card, and the vocabulary that owns it."""
    found: dict[str, tuple[Vocabulary | None, Card]] = {}
    for vocabulary in vocabularies:
        for iri, card in vocabulary.dataset.cards_for_links(targets).items():
            if iri.startswith(vocabulary.uri_space):
                found[iri] = (vocabulary, card)
            else:
                found.setdefault(iri, (None, card))
    return found


def _target(vocabulary: Vocabulary, card: Card) -> Body:
    """The keys that say what the target is called."""
    member: Body = {"uri": card.iri}
    text, language = card.iri, ""
    if card.notation:
        member["notation"] = card.notation
    if card.labels:
        label = vocabulary.naming.best(card)
        text, language = label.text, label.language
        member["prefLabel"] = {language: text}
    return {
        "to": {"memberSet": [member]},
        "prefLabel": text,
        "lang": language,
        "notation": card.notation or None,
    }


def _place(iri: str, home: Vocabulary | None, interface_language: str) -> Body:
    """The keys that say where the target is to be found."""
    if not home:
        host = ""
        with suppress(ValueError):
            host = urlsplit(iri).hostname or ""
        return {"hrefLink": iri, "vocabName": host}
    page = home.local_name(iri)
    if not _SHORT_NAME.fullmatch(page):
        page = f"?uri={quote(iri, '')}"
    address = f"{home.id}/{interface_language}/page/{page}"
    if home.language != interface_language:
        separator = "&" if "?" in address else "?"
        address += f"{separator}clang={home.language}"
    return {"hrefLink": address, "vocabName": home.title, "toScheme": {"uri": home.main_scheme}}
