"""The routes of the Skosmos API that answer in JSON: for each, its parameters and its answer."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from lodserver.rdf.model.roles import Role
from lodserver.skosmos import about, contexts, groups, lists, mappings, relations, search
from lodserver.skosmos.vocabulary import ApiError, Body, Vocabulary
from lodserver.web.pages.headings import HEADINGS, KINDS, humanised
from lodserver.web.pages.i18n import language_name
from lodserver.web.skosmos.asking import Question, home_of, owners_of

CHANGES_PER_PAGE = 200


class Route(NamedTuple):
    """What answers a route, and how the API's description presents it."""

    answer: Callable[[Question], Body]
    summary: str
    key: str  # Under which the answer holds what was asked for.
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ("lang",)


def _in_language(route: str, vocabulary: Vocabulary, body: Body) -> Body:
    """The body, with the route's JSON-LD context for the vocabulary's language."""
    return {"@context": contexts.in_language(route, vocabulary.language)} | body


def _based(question: Question, body: Body) -> Body:
    """The body, with the address of the vocabulary's routes as the base of its context."""
    base = question.address()
    if question.vocid:
        base += f"{question.vocid}/"
    context = body["@context"] | {"@base": base}
    return body | {"@context": context}


def _kind_namer(question: Question, language: str) -> about.Namer:
    """A function that gives the name of a kind of resource in that language."""
    return lambda kind: question.interface(language).gettext(KINDS[kind])


def _owner_finder(question: Question) -> Callable[[str], str]:
    """A function that gives the id of the vocabulary in whose namespace an IRI lies, or ""."""
    on_site = question.latest_vocabularies()

    def owner_id(iri: str) -> str:
        owners = owners_of(iri, on_site)
        return owners[0].id if owners else ""

    return owner_id


def _vocabularies(question: Question) -> Body:
    context = contexts.vocabularies(question.required_language())
    entries = [
        {"uri": vocabulary.id, "id": vocabulary.id, "title": vocabulary.title}
        for vocabulary in question.vocabularies()
    ]
    context["@base"] = question.address("vocabularies")
    return {"@context": context, "uri": "", "vocabularies": entries}


def _search(question: Question) -> Body:
    if question.vocid:
        vocabularies = [question.vocabulary()]
        asked = question.search(vocabularies[0].language)
    else:
        asked = question.search("")
        named = [question.vocabulary(vocid) for vocid in question.words("vocab")]
        vocabularies = named or question.vocabularies()
    context = contexts.search(question.language("labellang") or asked.language, asked.fields)
    results = search.search(asked, vocabularies, _owner_finder(question))
    return {"@context": context, "uri": "", "results": results}


def _lookup(question: Question) -> Body:
    vocabulary, language = question.vocabulary(), question.language()
    question.required("label")
    hits = search.lookup(vocabulary, question.short("label"), language, _owner_finder(question))
    return {"@context": contexts.lookup(language), "result": hits}


def _label(question: Question) -> Body:
    vocabularies, iri = question.vocabularies(), question.required("uri")
    vocabulary = home_of(iri, vocabularies)
    if not vocabulary:
        raise ApiError(404, f"Could not find concept <{iri}>")
    language = vocabulary.language if question.vocid else question.language()
    context = contexts.in_language("label", language)
    return {"@context": context} | about.label(vocabulary, iri, language)


def _types(question: Question) -> Body:
    vocabularies = question.vocabularies()
    language = vocabularies[0].language if question.vocid else question.required_language()
    found: dict[str, Body] = {}
    for vocabulary in vocabularies:
        for entry in about.types(vocabulary, _kind_namer(question, language)):
            found[entry["uri"]] = entry | found.get(entry["uri"], {})
    context = contexts.in_language("types", language)
    return _based(question, {"@context": context, "uri": "", "types": list(found.values())})


def _information(question: Question) -> Body:
    vocabulary = question.vocabulary()
    return _based(question, _in_language("vocabulary", vocabulary, about.information(vocabulary)))


def _top_concepts(question: Question) -> Body:
    vocabulary = question.vocabulary()
    body = relations.top_concepts(vocabulary, question.text("scheme"))
    return _in_language("topConcepts", vocabulary, body)


def _neighbours(name: str, question: Question) -> Body:
    vocabulary = question.vocabulary()
    body = relations.neighbours(vocabulary, question.text("uri"), name)
    return _in_language(name, vocabulary, body)


def _transitive(name: str, question: Question) -> Body:
    vocabulary = question.vocabulary()
    default = question.visit.snapshot.settings.skosmos.transitive_limit
    limit = question.number("limit", default, "Invalid limit parameter")
    body = relations.transitive(vocabulary, question.text("uri"), name, limit)
    return _in_language(f"{name}Transitive", vocabulary, body)


def _about_uri(route: str, answer: Callable[[Vocabulary, str], Body], question: Question) -> Body:
    vocabulary = question.vocabulary()
    return _in_language(route, vocabulary, answer(vocabulary, question.text("uri")))


def _groups(question: Question) -> Body:
    vocabulary = question.vocabulary()
    return _in_language("groups", vocabulary, groups.groups(vocabulary))


def _letters(question: Question) -> Body:
    vocabulary = question.vocabulary()
    return {"@context": contexts.index_letters(vocabulary.language)} | lists.letters(vocabulary)


def under_letter(letter: str, question: Question) -> Body:
    """The answer of `index/{letter}`."""
    vocabulary = question.vocabulary()
    offset, limit = question.number("offset"), question.number("limit")
    body = lists.under_letter(vocabulary, letter, offset, limit)
    return {"@context": contexts.INDEX_CONCEPTS} | body


def _changes(route: str, role: str, question: Question) -> Body:
    vocabulary = question.vocabulary()
    offset, limit = question.number("offset"), question.number("limit", CHANGES_PER_PAGE)
    return _in_language(route, vocabulary, lists.changes(vocabulary, role, offset, limit))


def _statistics(question: Question) -> Body:
    vocabulary = question.vocabulary()
    body = about.statistics(vocabulary, _kind_namer(question, vocabulary.language))
    return _based(question, _in_language("vocabularyStatistics", vocabulary, body))


def _label_statistics(question: Question) -> Body:
    vocabulary = question.vocabulary()
    context = contexts.label_statistics(vocabulary.language)
    body = about.label_statistics(vocabulary, lambda tag: language_name(tag, vocabulary.language))
    return _based(question, {"@context": context} | body)


def _mappings(question: Question) -> Body:
    vocabulary = question.vocabulary(language=question.language("clang"))
    language = question.language() or vocabulary.language

    def heading(role: str) -> str:
        if role in HEADINGS:
            return question.interface(language).gettext(HEADINGS[role])
        return humanised(role)

    on_site = question.latest_vocabularies(vocabulary.language)
    return mappings.mappings(vocabulary, question.required("uri"), on_site, heading, language)


_URI = ("uri",)
_PAGED = ("lang", "limit", "offset")
_SEARCH = ("query", "lang", "labellang", "type", "parent", "group", "scheme", "maxhits", "offset")
_SEARCH_OPTIONS = (*_SEARCH, "unique", "fields")
_SEARCH_SUMMARY = "Concepts whose whole label matches a pattern."
_LABEL = Route(_label, "A resource's labels.", "uri", _URI)
_TYPES_SUMMARY = "The types of concepts and groups that are in use."

GLOBAL_ROUTES = {
    "vocabularies": Route(_vocabularies, "The site's vocabularies.", "vocabularies", ("lang",), ()),
    "search": Route(_search, _SEARCH_SUMMARY, "results", (), ("vocab", *_SEARCH_OPTIONS)),
    "label": _LABEL,
    "types": Route(_types, _TYPES_SUMMARY, "types", ("lang",), ()),
}
VOCABULARY_ROUTES = {
    "": Route(_information, "The vocabulary's title, languages and schemes.", "conceptschemes"),
    "search": Route(_search, _SEARCH_SUMMARY, "results", (), _SEARCH_OPTIONS),
    "lookup": Route(_lookup, "The concepts that have a label.", "result", ("label",)),
    "label": _LABEL,
    "types": Route(_types, _TYPES_SUMMARY, "types"),
    "topConcepts": Route(
        _top_concepts, "A scheme's top concepts.", "topconcepts", (), ("lang", "scheme")
    ),
    "broader": Route(partial(_neighbours, "broader"), "Broader concepts.", "broader", _URI),
    "narrower": Route(partial(_neighbours, "narrower"), "Narrower concepts.", "narrower", _URI),
    "related": Route(partial(_neighbours, "related"), "Related concepts.", "related", _URI),
    "broaderTransitive": Route(
        partial(_transitive, "broader"),
        "A concept and all its ancestors, by URI.",
        "broaderTransitive",
        _URI,
        ("lang", "limit"),
    ),
    "narrowerTransitive": Route(
        partial(_transitive, "narrower"),
        "A concept and all its descendants, by URI.",
        "narrowerTransitive",
        _URI,
        ("lang", "limit"),
    ),
    "children": Route(
        partial(_about_uri, "children", relations.children),
        "What stands directly below a concept in the tree.",
        "narrower",
        _URI,
    ),
    "hierarchy": Route(
        partial(_about_uri, "hierarchy", relations.hierarchy),
        "A concept and its ancestors by URI, each with its children.",
        "broaderTransitive",
        _URI,
    ),
    "groups": Route(_groups, "The groups of concepts.", "groups"),
    "groupMembers": Route(
        partial(_about_uri, "groupMembers", groups.group_members),
        "A group's members.",
        "members",
        _URI,
    ),
    "index/": Route(_letters, "The headings of the alphabetical index.", "indexLetters"),
    "new": Route(
        partial(_changes, "new", Role.CREATED), "The newest concepts.", "changeList", (), _PAGED
    ),
    "modified": Route(
        partial(_changes, "modified", Role.MODIFIED),
        "The concepts that were changed last.",
        "changeList",
        (),
        _PAGED,
    ),
    "vocabularyStatistics": Route(_statistics, "Counts of concepts and groups.", "subTypes"),
    "labelStatistics": Route(_label_statistics, "Counts of labels, by language.", "languages"),
    "mappings": Route(
        _mappings, "A concept's links to other vocabularies.", "mappings", _URI, ("lang", "clang")
    ),
}
