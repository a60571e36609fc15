"""The columns that OpenRefine can add to matched cells (data extension, in version 0.2)."""

from lodserver.rdf.languages import covers
from lodserver.rdf.model.resources import Model, worded
from lodserver.rdf.model.roles import MAPPING_ROLES, Role
from lodserver.rdf.namespaces import split_iri
from lodserver.vocab.cards import Card
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.hierarchy import neighbours
from lodserver.vocab.mappings import Mappings
from lodserver.vocab.release import Release

_TEXTS = ("prefLabel", "altLabel", "definition")
_RELATIONS = ("broader", "narrower", "related")
_MATCHES = {split_iri(role)[1]: role for role in MAPPING_ROLES if role != Role.MAPPING}


class Extension:
    """The properties of a release's concepts. A text's property names its language: altLabel@de."""

    def __init__(self, catalog: Catalog, release: Release, language: str) -> None:
        self._release = release
        self._naming = release.naming(language)
        self._mappings = Mappings(catalog, release)
        languages = sorted(release.languages, key=lambda tag: tag != language)
        self.properties = [f"{name}@{tag}" for tag in languages for name in _TEXTS]
        self.properties += ["notation", *_RELATIONS, *_MATCHES]

    def values(self, iri: str, name: str) -> list[dict[str, str]]:
        """The cells for one of `properties`: texts, or concepts that stay matched."""
        card = self._release.card(iri)
        if not card:
            return []
        if name in _RELATIONS:
            cards = self._naming.sorted(neighbours(self._release, card, name))
            return [{"id": one.iri, "name": self._naming.label(one).value} for one in cards]
        return [{"str": text} for text in dict.fromkeys(self._texts(card, name))]

    def _texts(self, card: Card, name: str) -> list[str]:
        if name in _MATCHES:
            found = self._mappings.of(card.iri)
            return sorted(one.target for one in found if one.relation == _MATCHES[name])
        index = self._release.index
        concept = Model(index.describe([card.iri]), index.schema).resource(card.iri)
        if name == "notation":
            return concept.notations
        kind, _, language = name.partition("@")
        texts = {
            "prefLabel": concept.preferred_labels,
            "altLabel": concept.synonyms,
            "definition": worded(concept.roles, Role.DEFINITION),
        }
        return [
            one.value for one in texts[kind] if not one.language or covers(language, one.language)
        ]
