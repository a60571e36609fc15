"""Turning one vocabulary of a Skosmos configuration into a dataset's settings."""

import re

from lodserver.importers.configuration import Block, Table, filled
from lodserver.importers.skosmos_file import SKOSMOS, SkosmosFile, by_language, is_public
from lodserver.rdf.languages import text_in
from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import DCT, ISOTHES, RDF, RDFS, SKOS
from lodserver.rdf.terms import nodes, text_of

# These two give lodserver's name for each of Skosmos's.
_API_TERMS = {
    "groupClass": "group_class",
    "arrayClass": "array_class",
    "alphabeticalListQualifier": "index_qualifier",
}
_API_FLAGS = {
    "showDeprecated": "show_deprecated",
    "showDeprecatedChanges": "show_deprecated_changes",
    "showTopConcepts": "show_top_concepts",
    "conceptSchemesInHierarchy": "schemes_in_hierarchy",
    "searchByNotation": "search_by_notation",
}
_NOTATION_ORDERS = {"natural": "numeric", "lexical": "decimal", "true": "decimal", "1": "decimal"}
# The order in which ISO 25964 shows a concept: SN, UF, BT, NT, RT, DEF and HN.
_ISO_ORDER = [
    *SKOS.terms("scopeNote altLabel broader narrower related definition historyNote"),
    ISOTHES.superGroup,
]
_MAIL_ADDRESS = re.compile(r"[^\s<>,;:@]+@[^\s<>,;@]+\.[^\s<>,;@]+")


class VocabularyReader:
    """Takes the settings that have a counterpart out of one skosmos:Vocabulary's block."""

    def __init__(self, file: SkosmosFile, vocid: str, block: Block) -> None:
        self._file = file
        self._vocid = vocid
        self._block = block
        self._languages = list(dict.fromkeys(file.listed(block, SKOSMOS.language)))
        self._default_language = block.one("defaultLanguage")
        if self._languages and not self._default_language:
            self._default_language = self._languages[0]
        self._language = self._default_language or "en"  # That of texts without a tag.

    def settings(self, uri_space: str, site_contact: str) -> Table:
        """The dataset's section of lodserver.toml, but for where its data comes from."""
        table = self._described(site_contact) | self._shown()
        table["languages"] = self._languages
        table["default_language"] = self._default_language
        return filled(table) | {"skosmos": filled(self._for_api(uri_space))}

    def _described(self, site_contact: str) -> Table:
        """The settings that say what the vocabulary is."""
        block = self._block
        category = self._category()
        titles = by_language(block.take(DCT.title), self._language)
        return {
            "title": text_in(self._language, titles),
            "titles": titles,
            "descriptions": by_language(block.take(DCT.description), self._language),
            "group": text_in("en", category),
            "group_titles": category if len(category) > 1 else {},
            "contact": self._mail_address(block.one("feedbackRecipient") or site_contact),
        }

    def _category(self) -> dict[str, str]:
        """The labels of the vocabulary's heading on the front page: the first that has any."""
        categories = self._block.take(DCT.subject)
        labels: dict[str, str] = {}
        for category in categories:
            labels = self._file.labels(text_of(category), self._language)
            if labels:
                break
        if len(categories) > 1:
            name = text_in(self._language, labels)
            reason = f"A dataset has one group, so only '{name}' was taken."
            self._file.note("dc:subject", reason, self._block.lines.get(DCT.subject))
        return labels

    def _mail_address(self, text: str) -> str:
        """The first address in the text, which may give names and several."""
        found = _MAIL_ADDRESS.search(text)
        if found:
            return found[0]
        if text:
            line = self._block.lines.get(SKOSMOS.feedbackRecipient)
            self._file.note("feedbackAddress", f"'{text}' is no mail address. Set 'contact'.", line)
        return ""

    def _shown(self) -> Table:
        """The settings that say how the vocabulary's concepts are shown."""
        block = self._block
        upwards = self._file.listed(block, SKOSMOS.hierarchyProperty)
        if upwards == [Role.PARENT]:
            upwards = []  # That is the default.
        return {
            "notation_order": _NOTATION_ORDERS.get(block.one("sortByNotation").lower(), "none"),
            "fallback_languages": self._file.listed(block, SKOSMOS.fallbackLanguages),
            "main_scheme": block.one("mainConceptScheme"),
            "hierarchy_properties": upwards,
            "row_order": self._row_order(),
            "row_names": self._row_names(),
        }

    def _row_order(self) -> list[str]:
        node = self._block.one("propertyOrder")
        if node == SKOSMOS.iso25964PropertyOrder:
            return _ISO_ORDER
        order = []
        for iri in self._file.listed(self._file.block(node), RDF.value):
            if iri == SKOSMOS.memberOf:
                iri = Role.MEMBER_OF
            order.append(iri)
        return order

    def _row_names(self) -> Table:
        """For each property whose row is renamed, the names by language."""
        row_names = {}
        for node in self._block.all("propertyLabelOverride"):
            override = self._file.graph.get(node, {})
            for iri in nodes(override, SKOSMOS.property):
                row_names[iri] = by_language(override.get(RDFS.label, []), self._language)
            if RDFS.comment in override:
                setting = f"{self._vocid}: propertyLabelOverride"
                line = self._block.lines.get(SKOSMOS.propertyLabelOverride)
                self._file.note(setting, "Rows have no help texts.", line)
        return filled(row_names)

    def _for_api(self, uri_space: str) -> Table:
        """The settings that only the Skosmos API goes by."""
        block = self._block
        terms = {key: block.one(name) for name, key in _API_TERMS.items()}
        flags = {key: block.flag(name) for name, key in _API_FLAGS.items()}
        types = [text_of(value) for value in block.take(DCT.type)]
        return {
            **terms,
            **flags,
            "index_classes": self._file.listed(block, SKOSMOS.indexShowClass),
            "marc_source": by_language(block.take(SKOSMOS.marcSourceCode), self._language),
            "types": {
                iri: self._file.labels(iri, self._language) for iri in types if is_public(iri)
            },
            "uri_space": uri_space,
        }
