"""A resource in the terms of schema.org, as JSON-LD to embed in its page."""

from typing import Any

from markupsafe import Markup

from lodserver.rdf.languages import covers
from lodserver.rdf.model import linked, worded
from lodserver.rdf.roles import SYNONYM_ROLES, Role
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Literal, Properties
from lodserver.vocab.cards import Card

_TYPES = {"concept": "DefinedTerm", "scheme": "DefinedTermSet", "collection": "DefinedTermSet"}
_UNSAFE_IN_SCRIPT = {ord(character): f"\\u{ord(character):04x}" for character in "<>&\ufffe\uffff"}


def embedded_json(data: object) -> Markup:
    return Markup(to_json(data).translate(_UNSAFE_IN_SCRIPT))


def schema_org(card: Card, label: Literal, roles: Properties, language: str) -> Markup:
    def texts(*predicates: str) -> list[str]:
        return [
            text.value for text in worded(roles, *predicates) if covers(language, text.language)
        ]

    def links(*predicates: str) -> list[dict[str, str]]:
        return [{"@id": iri} for iri in linked(roles, *predicates)]

    data: dict[str, Any] = {
        "@context": {"@vocab": "https://schema.org/"},
        "@id": card.iri,
        "@type": _TYPES.get(card.kind, "Thing"),
        "name": label.value,
        "alternateName": texts(*SYNONYM_ROLES),
        "description": texts(Role.DEFINITION, Role.DESCRIPTION, Role.SCOPE_NOTE, Role.COMMENT)[:1],
        "sameAs": links(Role.EXACT_MATCH, Role.SAME_AS),
    }
    if card.kind == "concept":
        data |= {"termCode": card.notation, "inDefinedTermSet": links(Role.IN_SCHEME)}
    return embedded_json({key: value for key, value in data.items() if value})
