"""The routes that describe a vocabulary as a whole, or give one resource's labels."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from lodserver.rdf.languages import closest, text_in
from lodserver.rdf.model.resources import Resource, linked, worded
from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import DCT, ISOTHES
from lodserver.skosmos.lists import indexed
from lodserver.skosmos.vocabulary import ApiError, Body, Vocabulary, counts_as, stated, texts_in
from lodserver.vocab.labels import LabelKind, LabelQuery, labels_by_kind

# Gives the interface's name for a kind of resource, or for a language.
Namer = Callable[[str], str]

# Each with the kind of resource whose name the interface has for it, if it has one.
_STANDARD_TYPES = {
    Role.CONCEPT: "concept",
    Role.GROUP: "collection",
    ISOTHES.ConceptGroup: "",
    ISOTHES.ThesaurusArray: "",
}
_COUNTED_LABELS = {
    LabelKind.PREFERRED: "skos:prefLabel",
    LabelKind.ALTERNATIVE: "skos:altLabel",
    LabelKind.HIDDEN: "skos:hiddenLabel",
}


def information(vocabulary: Vocabulary) -> Body:
    """The vocabulary's title, languages and schemes."""
    language, settings = vocabulary.language, vocabulary.settings
    marc_source: str | bool = False
    source_language = closest(language, settings.marc_source)
    if source_language:
        marc_source = settings.marc_source[source_language]
    kinds = []
    for iri, labels in settings.types.items():
        kinds.append({"uri": iri, "prefLabel": text_in(language, labels)})
    schemes = vocabulary.resources(vocabulary.schemes).values()
    return {
        "uri": "",
        "id": vocabulary.id,
        "marcSource": marc_source,
        "title": vocabulary.title,
        "defaultLanguage": vocabulary.default_language,
        "languages": vocabulary.languages,
        "conceptschemes": [_scheme(vocabulary, scheme) for scheme in schemes],
        **stated(type=kinds),
    }


def _scheme(vocabulary: Vocabulary, scheme: Resource) -> Body:
    entry: Body = {"uri": scheme.iri, "type": "skos:ConceptScheme"}
    keys = {"label": Role.LABEL, "prefLabel": Role.PREFERRED_LABEL, "title": Role.TITLE}
    for key, role in keys.items():
        texts = texts_in(vocabulary.language, worded(scheme.roles, role))
        if texts:
            entry[key] = texts[0]
    for subject in vocabulary.cards(linked(scheme.properties, DCT.subject)).values():
        if vocabulary.label(subject):
            entry["subject"] = {"uri": subject.iri, "prefLabel": vocabulary.label(subject)}
    return entry


def label(vocabulary: Vocabulary, iri: str, language: str) -> Body:
    """A resource's labels in `language`. With no language, those of all are mixed."""
    card = vocabulary.card(iri)
    if not card:
        raise ApiError(404, f"Could not find concept <{iri}>")
    labels = labels_by_kind(vocabulary.resources([card.iri])[card.iri])
    preferred = vocabulary.label(card) if language else vocabulary.any_label(card)
    return stated(
        uri=iri,
        prefLabel=preferred,
        altLabel=texts_in(language, labels[LabelKind.ALTERNATIVE]),
        hiddenLabel=texts_in(language, labels[LabelKind.HIDDEN]),
    )


def types(vocabulary: Vocabulary, kind_name: Namer) -> list[Body]:
    """The standard types of concepts and groups, and their subclasses, that are in use."""
    superclasses = _subclasses(vocabulary, Role.CONCEPT) | _subclasses(vocabulary, Role.GROUP)
    vocabulary.expect_scan()
    entries = []
    for type_ in sorted({*_STANDARD_TYPES, *superclasses}):
        if _has_labelled_instance(vocabulary, type_):
            name = _type_label(vocabulary, type_, kind_name)
            entries.append(stated(uri=type_, label=name, superclass=superclasses.get(type_)))
    return entries


def _subclasses(vocabulary: Vocabulary, standard: str) -> dict[str, str]:
    """Each type in use that is declared a subclass of `standard`, with that class."""
    supers = vocabulary.index.schema.supers
    used = vocabulary.release.summary.classes
    return {type_: standard for type_ in used if standard in supers(type_)}


def _has_labelled_instance(vocabulary: Vocabulary, type_: str) -> bool:
    summary = vocabulary.release.summary
    if type_ == Role.CONCEPT:
        return bool(summary.concepts or summary.deprecated)
    if type_ not in summary.classes:
        return False
    query = LabelQuery(resource_kind="", types=(type_,), with_retired=True)
    return vocabulary.index.has_labels(query)


def _type_label(vocabulary: Vocabulary, type_: str, kind_name: Namer) -> str | None:
    """The label that the release gives a type, or else the interface's name for it."""
    own = vocabulary.label(vocabulary.cards([type_])[type_])
    if own:
        return own
    kind = _STANDARD_TYPES.get(type_)
    if kind:
        return kind_name(kind)
    return None


def statistics(vocabulary: Vocabulary, kind_name: Namer) -> Body:
    """How many concepts and groups there are, by type."""
    summary, settings = vocabulary.release.summary, vocabulary.settings
    vocabulary.expect_scan()
    totals = Counter(summary.classes)
    totals[Role.CONCEPT] = summary.concepts + summary.deprecated
    retired = vocabulary.index.retired_by_type()
    retired[Role.CONCEPT] = summary.deprecated

    def counted(key: str, type_: str) -> Body:
        name = _type_label(vocabulary, type_, kind_name)
        counts = {"count": totals[type_], "deprecatedCount": retired[type_]}
        return {key: type_, **stated(label=name), **counts}

    body: Body = {"uri": "", "id": vocabulary.id, "title": vocabulary.title}
    body["concepts"] = counted("class", Role.CONCEPT)
    body["subTypes"] = [counted("type", type_) for type_ in _subclasses(vocabulary, Role.CONCEPT)]
    # Skosmos counts either groups or arrays, and never both.
    for key, type_ in (
        ("conceptGroups", settings.group_class),
        ("conceptGroups", Role.GROUP),
        ("arrays", settings.array_class),
    ):
        if totals[type_]:
            body[key] = {"label": kind_name("collection")} | counted("class", type_)
            break
    return body


def label_statistics(vocabulary: Vocabulary, language_name: Namer) -> Body:
    """How many labels of each kind there are in each content language."""
    vocabulary.expect(vocabulary.release.summary.pages)
    query = replace(indexed(vocabulary), language="", kinds=(*_COUNTED_LABELS,), with_retired=True)
    counts = vocabulary.index.label_counts(query)
    languages = []
    for language in sorted(vocabulary.languages):
        in_language: Counter[LabelKind] = Counter()
        for (tag, kind), count in counts.items():
            if tag and counts_as(language, tag):  # A label with no language is counted nowhere.
                in_language[kind] += count
        properties = []
        for kind, property_ in _COUNTED_LABELS.items():
            properties.append({"property": property_, "labels": in_language[kind]})
        name = language_name(language)
        languages.append({"language": language, "literal": name, "properties": properties})
    return {"uri": "", "id": vocabulary.id, "title": vocabulary.title, "languages": languages}
