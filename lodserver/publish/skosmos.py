"""Turning a Skosmos configuration into a site's settings."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lodserver.errors import InputError, UsageError, suggestion
from lodserver.publish.configurations import Block, read_configuration
from lodserver.publish.copying import StoreGraph
from lodserver.rdf.languages import text_in
from lodserver.rdf.namespaces import (
    COMMON_PREFIXES,
    DC,
    DCT,
    ISOTHES,
    RDF,
    RDFS,
    SKOS,
    VOID,
    Namespace,
    split_iri,
)
from lodserver.rdf.roles import Role
from lodserver.rdf.terms import Literal, Properties, list_cells, literals, nodes, text_of
from lodserver.site.versions import NAME_RULE, is_name

SKOSMOS = Namespace("http://purl.org/net/skosmos#")
Table = dict[str, Any]  # A section of lodserver.toml.

_NAMES = {SKOSMOS.iri: "", DCT.iri: "dc:", VOID.iri: "void:", SKOS.iri: "skos:"}
_FLAGS = {
    "showDeprecated": "show_deprecated",
    "showDeprecatedChanges": "show_deprecated_changes",
    "showTopConcepts": "show_top_concepts",
    "conceptSchemesInHierarchy": "schemes_in_hierarchy",
    "searchByNotation": "search_by_notation",
}
_API_TERMS = {
    "groupClass": "group_class",
    "arrayClass": "array_class",
    "alphabeticalListQualifier": "index_qualifier",
}
_NOTATION_ORDERS = {"natural": "numeric", "lexical": "decimal", "true": "decimal", "1": "decimal"}
# The order in which ISO 25964 shows a concept: SN, UF, BT, NT, RT, DEF and HN.
_ISO_ORDER = [
    *SKOS.terms("scopeNote altLabel broader narrower related definition historyNote"),
    ISOTHES.superGroup,
]
_NOT_NEEDED = "lodserver needs no such setting."
_REASONS = {
    **dict.fromkeys(("sparqlDialect", "sparqlCollationEnabled", "templateCache"), _NOT_NEEDED),
    **dict.fromkeys(("uiDevMode", "uiLanguageDropdown", "httpTimeout"), _NOT_NEEDED),
    **dict.fromkeys(
        ("globalPlugins", "vocabularyPlugins", "usePlugin", "useParamPlugin"),
        "There are no plug-ins. See catalogue_url, image_properties and the folder templates/.",
    ),
    **dict.fromkeys(
        ("loadExternalResources", "externalProperty"),
        "No other host is asked. A target's label is shown if this site publishes it.",
    ),
    **dict.fromkeys(
        ("feedbackSender", "feedbackEnvelopeSender", "feedbackHoneypotEnabled"),
        "There is no mail form. Pages link to the setting 'contact'.",
    ),
    "customCss": "Its rules fit Skosmos's pages only. Write new ones, and set 'stylesheet'.",
    "useModifiedDate": "Every answer has an ETag instead.",
    "void:dataDump": "Downloads are made on publishing, except from an external store.",
}


@dataclass
class Move:
    """What a site needs to take the place of a Skosmos installation."""

    settings: Table = field(default_factory=dict)
    sources: dict[str, StoreGraph] = field(default_factory=dict)  # By dataset.
    namespaces: dict[str, str] = field(default_factory=dict)  # Likewise, where one is stated.
    left_out: list[tuple[str, str]] = field(default_factory=list)  # Each setting, and why.


class SkosmosConfiguration:
    def __init__(
        self,
        path: Path,
        endpoint: str = "",
        keep_store: bool = False,
        skipped: Collection[str] = (),
    ) -> None:
        """`endpoint` replaces the site's own. `skipped` are ids of vocabularies to pass over."""
        self._path = path
        self._keep_store = keep_store
        self._graph, self._prefixes = read_configuration(path)
        self.move = Move()
        vocabularies = {_vocid(iri): iri for iri in self._instances(SKOSMOS.Vocabulary)}
        if not vocabularies:
            problem = "it has no skosmos:Vocabulary, so it is no Skosmos configuration."
            raise InputError(str(path), f"{problem} Name config.ttl.")
        for vocid in set(skipped).difference(vocabularies):
            raise UsageError(
                f"{path} has no vocabulary '{vocid}'. {suggestion(vocid, vocabularies)}"
            )
        site = self._block(next(iter(self._instances(SKOSMOS.Configuration)), ""))
        stated = site.one("sparqlEndpoint")
        self._endpoint = endpoint or stated or os.environ.get("SKOSMOS_SPARQL_ENDPOINT", "")
        self._replaced_endpoint = stated
        self._contact = site.one("feedbackAddress")
        self.move.settings = self._site(site)
        self._leave_out(site)
        self.move.settings["datasets"] = {}
        for vocid, iri in vocabularies.items():
            if vocid not in skipped:
                self._add_vocabulary(vocid, self._block(iri))

    def _instances(self, type_: str) -> list[str]:
        return [node for node, said in self._graph.items() if type_ in nodes(said, RDF.type)]

    def _block(self, node: str) -> Block:
        properties: Properties = {}
        for predicate, values in self._graph.get(node, {}).items():
            # Files use both namespaces of Dublin Core.
            properties.setdefault(predicate.replace(DC.iri, DCT.iri), []).extend(values)
        return Block(properties, SKOSMOS)

    def _listed(self, block: Block, predicate: str) -> list[str]:
        """The values of a setting, whether they are given as an RDF list or one by one."""
        found: list[str] = []
        for value in block.take(predicate):
            cells = list_cells(value, self._graph)
            members = [value] if cells is None else [member for _, member in cells]
            found += map(text_of, members)
        return found

    def _site(self, block: Block) -> Table:
        languages = []
        for node in self._listed(block, SKOSMOS.languages):
            languages += [x.value for x in literals(self._graph.get(node, {}), RDFS.label)]
        first = next(iter(languages), "en")
        names = _by_language(block.take(SKOSMOS.serviceName), first)
        names |= _by_language(block.take(SKOSMOS.serviceNameLong), first)
        base = block.one("baseHref") or os.environ.get("SKOSMOS_BASE_HREF", "")
        if base and not base.startswith(("http://", "https://")):
            self._note("baseHref", "It names no host. Set base_url to the whole public address.")
            base = ""
        api = {"languages": languages, "transitive_limit": self._number(block, "transitiveLimit")}
        prefixes = [pair for pair in self._prefixes.items() if pair[0] not in COMMON_PREFIXES]
        return _filled(
            title=text_in(first, names),
            titles=names if len(names) > 1 else {},
            base_url=base.rstrip("/"),
            store=_filled(timeout=self._number(block, "sparqlTimeout")),
            skosmos=_filled(**api),
            prefixes={name: iri for name, iri in prefixes if name and _is_public(iri)},
        )

    def _number(self, block: Block, name: str) -> int:
        text = block.one(name)
        if text and not text.isdecimal():
            self._note(name, f"'{text}' is no whole number.")
        return int(text) if text.isdecimal() else 0

    def _add_vocabulary(self, vocid: str, block: Block) -> None:
        if not is_name(vocid):
            self._note(vocid, f"This cannot be a dataset's id, so it is left out. {NAME_RULE}")
            return
        uri_space = next(map(text_of, block.take(VOID.uriSpace)), "")
        # A dataset's namespace ends at a separator, and that of Skosmos may end within a name.
        namespace = split_iri(uri_space)[0]
        source = self._source(vocid, block)
        languages = list(dict.fromkeys(self._listed(block, SKOSMOS.language)))
        default = block.one("defaultLanguage") or next(iter(languages), "")
        table = self._described(block, default or "en")
        table |= self._shown(vocid, block, default or "en")
        table |= _filled(languages=languages, default_language=default)
        table["skosmos"] = self._for_api(block, default or "en") | _filled(uri_space=uri_space)
        if self._keep_store:
            if not namespace:
                raise InputError(str(self._path), f"'{vocid}' has no void:uriSpace. Add it.")
            table |= _filled(endpoint=source.endpoint, namespace=namespace, graph=source.graph)
        self.move.settings["datasets"][vocid] = table
        self.move.sources[vocid] = source
        self.move.namespaces |= _filled(**{vocid: namespace})
        self._leave_out(block, f"{vocid}: ")

    def _source(self, vocid: str, block: Block) -> StoreGraph:
        own = next(map(text_of, block.take(VOID.sparqlEndpoint)), "")
        endpoint = own if own and own != self._replaced_endpoint else self._endpoint
        if not endpoint:
            raise UsageError(f"{self._path} names no store for '{vocid}'. Give --endpoint URL.")
        return StoreGraph(endpoint, block.one("sparqlGraph"), vocid)

    def _described(self, block: Block, language: str) -> Table:
        """The settings that say what a vocabulary is."""
        categories = [self._labels(text_of(node), language) for node in block.take(DCT.subject)]
        category = next(filter(None, categories), {})
        if len(categories) > 1:
            name = text_in(language, category)
            self._note("dc:subject", f"A dataset has one group, so only '{name}' was taken.")
        titles = _by_language(block.take(DCT.title), language)
        contact = block.one("feedbackRecipient") or self._contact
        return _filled(
            title=text_in(language, titles),
            titles=titles,
            descriptions=_by_language(block.take(DCT.description), language),
            group=text_in("en", category),
            group_titles=category if len(category) > 1 else {},
            contact=self._mail_address(contact),
        )

    def _mail_address(self, text: str) -> str:
        """The first address in the text, which may give names and several."""
        found = re.search(r"[^\s<>,;:@]+@[^\s<>,;@]+\.[^\s<>,;@]+", text)
        if text and not found:
            self._note("feedbackAddress", f"'{text}' is no mail address. Set 'contact'.")
        return found[0] if found else ""

    def _shown(self, vocid: str, block: Block, language: str) -> Table:
        """The settings that say how a vocabulary's concepts are shown."""
        row_names: Table = {}
        for node in block.all("propertyLabelOverride"):
            override = self._graph.get(node, {})
            names = _by_language(override.get(RDFS.label, []), language)
            row_names |= dict.fromkeys(nodes(override, SKOSMOS.property), names)
            if RDFS.comment in override:
                self._note(f"{vocid}: propertyLabelOverride", "Rows have no help texts.")
        upwards = self._listed(block, SKOSMOS.hierarchyProperty)
        return _filled(
            notation_order=_NOTATION_ORDERS.get(block.one("sortByNotation").lower(), "none"),
            fallback_languages=self._listed(block, SKOSMOS.fallbackLanguages),
            main_scheme=block.one("mainConceptScheme"),
            hierarchy_properties=[] if upwards == [Role.PARENT] else upwards,
            row_order=self._row_order(block.one("propertyOrder")),
            row_names=_filled(**row_names),
        )

    def _row_order(self, node: str) -> list[str]:
        if node == SKOSMOS.iso25964PropertyOrder:
            return _ISO_ORDER
        listed = self._listed(self._block(node), RDF.value)
        return [Role.MEMBER_OF if iri == SKOSMOS.memberOf else iri for iri in listed]

    def _for_api(self, block: Block, language: str) -> Table:
        """The settings that only the Skosmos API goes by."""
        table: Table = {key: block.one(name) for name, key in _API_TERMS.items()}
        for name, key in _FLAGS.items():
            table[key] = block.one(name).lower() in ("true", "1")
        kinds = map(text_of, block.take(DCT.type))
        return _filled(
            **table,
            index_classes=self._listed(block, SKOSMOS.indexShowClass),
            marc_source=_by_language(block.take(SKOSMOS.marcSourceCode), language),
            types={iri: self._labels(iri, language) for iri in kinds if _is_public(iri)},
        )

    def _labels(self, node: str, language: str) -> dict[str, str]:
        said = self._graph.get(node, {})
        return _by_language(said.get(SKOS.prefLabel) or said.get(RDFS.label, []), language)

    def _leave_out(self, block: Block, where: str = "") -> None:
        for predicate in block.rest:
            namespace, local = split_iri(predicate)
            name = _NAMES.get(namespace, namespace) + local
            self._note(where + name, _REASONS.get(name, "lodserver has no such setting."))

    def _note(self, setting: str, reason: str) -> None:
        if (setting, reason) not in self.move.left_out:
            self.move.left_out.append((setting, reason))


def _vocid(iri: str) -> str:
    return split_iri(iri)[1]


def _is_public(iri: str) -> bool:
    """Whether the IRI means something outside the configuration file."""
    return not iri.startswith(("file:", "_:", SKOSMOS.iri))


def _by_language(values: Collection[object], untagged: str) -> dict[str, str]:
    """The texts by their language. One that names none counts as being in `untagged`."""
    texts = [value for value in values if isinstance(value, Literal) and value.value.strip()]
    texts.sort(key=lambda text: bool(text.language))
    return {text.language or untagged: text.value for text in texts}


def _filled(**entries: Any) -> Table:
    """The entries that have a value, so that all others keep their defaults."""
    return {key: value for key, value in entries.items() if value}
