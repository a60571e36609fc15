"""Every setting of lodserver.toml, each with its default and its help."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lodserver.rdf.languages import text_in
from lodserver.rdf.model.header import MAIL_ADDRESS
from lodserver.rdf.model.roles import NAME_ROLES, NOTE_ROLES, ROLES, STANDARD_ROLES, Role

# A pattern that a value must match, and how to say so.
Form = tuple[str, str]
WEB_ADDRESS: Form = (
    r"https?://[^\s/?#<>\"]+(/[^\s?#<>\"]*)?",
    "an address like https://example.org",
)
URL: Form = (r"https?://[^\s<>\"]+", "an address like https://example.org/path")
URL_PATH: Form = (r"/|(/[\w~-][\w.~-]*)+/?", "a path like /thesaurus")
LANGUAGE: Form = (r"[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*", "a language tag like en or pt-BR")
IRI: Form = (r"[A-Za-z][\w+.-]*:[^\s<>\"{}|^`\\]+", "a full IRI like https://example.org/Term")
PUBLIC_IRI: Form = (WEB_ADDRESS[0] + "#?", WEB_ADDRESS[1])
ENDPOINT: Form = (
    r"https?://[^\s<>\"/@]+(/[^\s<>\"]*)?",
    "an address like http://localhost:3030/data, with any password in the environment",
)
CONTACT: Form = (
    f"{MAIL_ADDRESS}|{URL[0]}",
    "a mail address, or an address like https://example.org",
)
NOTATION_ORDER: Form = (
    "decimal|numeric|none",
    '"decimal" (52.15, 52.2), "numeric" (B.2, B.10) or "none" (by label)',
)
FILE_NAME: Form = (r"\w[\w.-]*", "the name of a file in the site's folder 'static'")


def setting(default: Any, help: str, form: Form | None = None, zero: bool = False) -> Any:
    """The field for one setting. A number must be above 0, or with `zero` at least 0."""
    metadata = {"help": help, "form": form, "zero": zero}
    if default == {}:
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata)


@dataclass(frozen=True)
class SkosmosVocabularySettings:
    """What only the Skosmos API and addresses of one dataset go by."""

    uri_space: str = setting("", "What local names follow, instead of the namespace.", IRI)
    group_class: str = setting("", "The type of groups, which search then finds too.", IRI)
    array_class: str = setting("", "The type of arrays, which search then finds too.", IRI)
    index_classes: tuple[str, ...] = setting((), "The types in the index, not concepts.", IRI)
    index_qualifier: str = setting("", "A property whose value follows each index entry.", IRI)
    show_deprecated: bool = setting(False, "Whether search and lists have deprecated concepts.")
    show_deprecated_changes: bool = setting(False, "Whether the lists of changes have them.")
    show_top_concepts: bool = setting(False, "Whether a hierarchy has all top concepts.")
    schemes_in_hierarchy: bool = setting(False, "Whether top concepts are those of all schemes.")
    search_by_notation: bool = setting(False, "Whether search finds notations.")
    marc_source: Mapping[str, str] = setting({}, "The MARC source code, by language.")
    types: Mapping[str, Mapping[str, str]] = setting({}, "The vocabulary's kinds, with labels.")


@dataclass(frozen=True)
class SkosmosSettings:
    """What only the Skosmos API and addresses of the whole site go by."""

    languages: tuple[str, ...] = setting((), "Further languages that addresses name.", LANGUAGE)
    transitive_limit: int = setting(1000, "How many concepts a transitive route gives.")


@dataclass(frozen=True)
class DatasetSettings:
    path: str = setting(
        "", "Where the dataset is mounted, instead of its namespace's path.", URL_PATH
    )
    title: str = setting("", "The title, instead of the one in the data.")
    default_language: str = setting(
        "", "The language for readers whose own is not there.", LANGUAGE
    )
    order: tuple[str, ...] = setting((), "Versions from oldest to latest. Those not listed follow.")
    concept_type: str = setting("", "The type that the terminology service answers with.", IRI)
    category_class: str = setting("", "The type of the categories in charts and filters.", IRI)
    catalogue_url: str = setting(
        "", "A search in an outside catalogue, linked from each concept.", URL
    )
    catalogue_name: str = setting("", "The text of that link.")
    catalogue_property: str = setting("", "The property of that link in RDFa.", IRI)
    endpoint: str = setting("", "A SPARQL endpoint to serve from, instead of files.", ENDPOINT)
    namespace: str = setting("", "What the IRIs at that endpoint start with.", IRI)
    graph: str = setting("", "The graph there, instead of its default graph.", IRI)
    graphs: Mapping[str, str] = setting({}, "The graph of each release there, by version.", IRI)
    versioned: bool = setting(False, "Whether the history graph there lists the releases.")
    graph_store: str = setting("", "A Graph Store address that publishing loads into.", ENDPOINT)
    rewrite_to: str = setting("", "What IRIs are to start with instead.", PUBLIC_IRI)
    rewrite_from: str = setting("", "The start that is replaced, if not the namespace.", IRI)
    rewrite_pattern: str = setting("", "A regular expression that all the rest must match.")
    pubby_urls: bool = setting(False, "Whether Pubby's addresses are answered too.")
    same_as: bool = setting(False, "Whether RDF documents link to the IRI before rewriting.")
    escaped_characters: str = setting("", "Characters that IRIs at the endpoint percent-escape.")
    document_metadata: str = setting("", "Turtle to add to RDF documents, each of which is <>.")
    dates: Mapping[str, str] = setting({}, "The true dates of releases, by version.")
    inference: bool = setting(False, "Whether queries may ask for inferred triples too.")
    max_inferred: int = setting(2_000_000, "How many triples may follow from one release.")
    titles: Mapping[str, str] = setting({}, "The title, by language.")
    descriptions: Mapping[str, str] = setting({}, "The description, by language.")
    licence: str = setting("", "The licence, where the data names none.")
    contact: str = setting("", "Where comments go: a mail address or a tracker.", CONTACT)
    group: str = setting("", "The heading under which the front page lists it.")
    markdown: bool = setting(False, "Whether notes are written in Markdown.")
    notation_order: str = setting("", "How notations sort, instead of a guess.", NOTATION_ORDER)
    group_titles: Mapping[str, str] = setting({}, "The heading of that group, by language.")
    languages: tuple[str, ...] = setting((), "The languages to offer, instead of all.", LANGUAGE)
    fallback_languages: tuple[str, ...] = setting(
        (), "Languages to try for a missing label, before the default one.", LANGUAGE
    )
    main_scheme: str = setting("", "The scheme that stands for the whole.", IRI)
    hierarchy_properties: tuple[str, ...] = setting(
        (), "The properties that lead upwards in the tree, instead of the standard ones.", IRI
    )
    row_order: tuple[str, ...] = setting((), "The properties whose rows come first.", IRI)
    row_names: Mapping[str, Mapping[str, str]] = setting(
        {}, "The heading of a property's row, by language."
    )
    keep_releases: int = setting(
        0, "How many releases named by their date 'publish --if-changed' keeps.", zero=True
    )
    keep_months: int = setting(
        0, "For how many months it also keeps the last one of the month.", zero=True
    )
    skosmos: SkosmosVocabularySettings = field(default_factory=SkosmosVocabularySettings)


@dataclass(frozen=True)
class CacheSettings:
    max_mb: float = setting(56, "Memory for stored responses in each worker.", zero=True)
    prepared_mb: float = setting(300, "Disk space for prepared documents.", zero=True)


@dataclass(frozen=True)
class SparqlSettings:
    timeout: float = setting(30, "Seconds that a query may run.")
    max_memory_mb: int = setting(1024, "Memory that a query may use.")
    max_result_mb: float = setting(512, "The size of a result.")
    max_query_length: int = setting(100_000, "The length of a query, in bytes.")
    max_nesting: int = setting(100, "How deep the brackets of a query may nest.")
    processes: int = setting(2, "Queries that each worker runs at once.")
    queue_wait: float = setting(2, "Seconds that a query waits for its turn.", zero=True)
    allowed_services: tuple[str, ...] = setting((), "Endpoints that SERVICE may call.", WEB_ADDRESS)
    max_spool_mb: float = setting(1024, "The size of all large results that a worker holds.")


@dataclass(frozen=True)
class WorkSettings:
    queue_wait: float = setting(
        20, "Seconds that an expensive request waits for its turn.", zero=True
    )
    max_reports_mb: float = setting(500, "Room in the temporary folder for compared releases.")


@dataclass(frozen=True)
class ShapesSettings:
    """The limit on checking a release against the SHACL shapes in the folder 'shapes'."""

    timeout: float = setting(300, "Seconds that the SHACL shapes may take for one release.")


@dataclass(frozen=True)
class StoreSettings:
    timeout: float = setting(10, "Seconds that an external store may take for a page's query.")
    cache_seconds: float = setting(60, "How long its answers are cached.")


@dataclass(frozen=True)
class Settings:
    title: str = setting("", "The name of the site.")
    base_url: str = setting("", "The public address of the site.", WEB_ADDRESS)
    homepage: str = setting("", "The publisher's own site, linked from every page.", URL)
    index_resource: str = setting("", "A resource to show instead of the front page.", IRI)
    logo: str = setting("", "An image for the head of every page.", FILE_NAME)
    stylesheet: str = setting("", "A style sheet to load after the standard one.", FILE_NAME)
    label_properties: tuple[str, ...] = setting((), "Further properties that give labels.", IRI)
    comment_properties: tuple[str, ...] = setting((), "Further ones that give comments.", IRI)
    image_properties: tuple[str, ...] = setting((), "Those whose values are shown as images.", IRI)
    prefixes: Mapping[str, str] = setting({}, "Further prefixes for documents and queries.", IRI)
    trusted_proxies: tuple[str, ...] = setting((), "Addresses whose X-Forwarded headers count.")
    metrics: bool = setting(False, "Whether /metrics answers Prometheus.")
    store: StoreSettings = field(default_factory=StoreSettings)
    cache: CacheSettings = field(default_factory=CacheSettings)
    sparql: SparqlSettings = field(default_factory=SparqlSettings)
    datasets: Mapping[str, DatasetSettings] = field(default_factory=dict)
    roles: Mapping[str, tuple[str, ...]] = setting({}, "Your own terms, by their role.", IRI)
    work: WorkSettings = field(default_factory=WorkSettings)
    titles: Mapping[str, str] = setting({}, "The name of the site, by language.")
    skosmos: SkosmosSettings = field(default_factory=SkosmosSettings)
    shapes: ShapesSettings = field(default_factory=ShapesSettings)
    description: str = setting("", "What the site holds, for its front page and for catalogues.")
    publisher: str = setting("", "The name of who publishes the site, for catalogues.")

    def dataset(self, id_: str) -> DatasetSettings:
        return self.datasets.get(id_) or DatasetSettings()

    def title_in(self, language: str) -> str:
        """The name of the site for a reader of `language`, or "" if it has none."""
        return text_in(language, self.titles, self.title)

    def roles_in(self, id_: str) -> dict[str, str]:
        """`roles_by_term`, with the roles that a dataset's `hierarchy_properties` give and take."""
        upwards = self.dataset(id_).hierarchy_properties
        roles = self.roles_by_term
        if upwards and Role.PARENT not in upwards:
            for term, role in STANDARD_ROLES.items():
                if role in (Role.PARENT, Role.CHILD):
                    roles[term] = ROLES["none"]
        for term in upwards:
            if term != Role.PARENT:
                roles[term] = Role.PARENT
        return roles

    @property
    def roles_by_term(self) -> dict[str, str]:
        """The role that the publisher has given to each term."""
        given = dict.fromkeys(self.comment_properties, Role.COMMENT)
        given |= dict.fromkeys(self.label_properties, Role.LABEL)
        # These two lists add to the standard names and notes, and must not demote them.
        standard = (*NAME_ROLES, *NOTE_ROLES, Role.ALTERNATIVE_LABEL, Role.HIDDEN_LABEL)
        found = {t: role for t, role in given.items() if STANDARD_ROLES.get(t) not in standard}
        for name, terms in self.roles.items():
            found |= dict.fromkeys(terms, ROLES[name])
        return found

    @property
    def has_endpoints(self) -> bool:
        return any(dataset.endpoint for dataset in self.datasets.values())
