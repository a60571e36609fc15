"""Leading the page addresses of a Skosmos installation to the matching pages here."""

from urllib.parse import quote

from flask import Response

from lodserver.rdf.languages import closest, conventional_case
from lodserver.site.versions import LATEST
from lodserver.skosmos.vocabulary import Vocabulary
from lodserver.vocab import alphabet
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.kinds import type_named
from lodserver.vocab.release import StoredRelease
from lodserver.web.http import negotiation
from lodserver.web.http.responses import redirect
from lodserver.web.skosmos.asking import ROOT, Question, home_of
from lodserver.web.skosmos.data import RDF_TYPES, format_named
from lodserver.web.visit import Visit

_COOKIE = "SKOSMOS_LANGUAGE"
_GUESSED = "Accept-Language, Cookie"  # What an address without a language varies by.
_ENTITY_OFFERS = {"": negotiation.HTML_OFFER["html"]} | {name: [name] for name in RDF_TYPES}


def see_skosmos_page(visit: Visit) -> Response | None:
    """The redirect to the matching page if the address is one of Skosmos's, or else None."""
    first, _, rest = visit.site_path.removeprefix("/").partition("/")
    if first == "entity" and not rest:
        return _see_entity(visit)
    if first in visit.catalog.datasets:
        return _see_vocabulary_page(visit, visit.catalog.datasets[first], rest)
    if _is_language(visit, first):
        address = _site_page(visit, conventional_case(first), rest.rstrip("/"))
        if address:
            return redirect(address, 302)
    return None


def _is_language(visit: Visit, segment: str) -> bool:
    """Whether a segment of a path names a language of the interface or of any dataset."""
    known = set(visit.snapshot.overrides.interface_languages)
    known.update(conventional_case(tag) for tag in visit.snapshot.settings.skosmos.languages)
    for dataset in visit.catalog.datasets.values():
        known.update(dataset.latest.languages)
    tag = conventional_case(segment[:40])
    return any(other == tag or other.startswith(f"{tag}-") for other in known)


def _site_page(visit: Visit, language: str, page: str) -> str:
    """The address that matches a Skosmos page which belongs to no vocabulary, or ""."""
    if page in ("", "about", "feedback"):
        return visit.urls.site(lang=language)
    if page != "search":
        return ""
    named = visit.args.get("vocabs", "").split()
    if len(named) == 1 and named[0] in visit.catalog.datasets:
        dataset = visit.catalog.datasets[named[0]]
        return _search_page(visit, dataset, _content_language(visit, dataset, language))
    return visit.urls.site("search", q=_typed(visit), lang=visit.args.get("clang") or language)


def _see_vocabulary_page(visit: Visit, dataset: Dataset, path: str) -> Response | None:
    first, _, rest = path.partition("/")
    if _is_language(visit, first):
        language = first
        vary = ""
    else:
        language = _missing_language(visit, dataset, path)
        vary = _GUESSED
        rest = path
    page, _, name = rest.partition("/")
    language = _content_language(visit, dataset, language)
    if page == "page":
        address = _resource_page(visit, dataset, language, name)
    elif page == "index":
        address = _index_page(visit, dataset, language, name)
    elif name:
        return None
    else:
        address = _other_page(visit, dataset, language, page)
    if not address:
        return None
    return redirect(address, 302, vary)


def _missing_language(visit: Visit, dataset: Dataset, path: str) -> str:
    """The language for an address that names none. `path` is what follows the vocabulary's id."""
    release = dataset.latest
    remembered = visit.cookies.get(_COOKIE, "")
    if _is_language(visit, remembered):
        return remembered
    if path:
        return release.default_language
    accepted = visit.headers.get("Accept-Language")
    return negotiation.preferred_language(accepted, release.languages, release.default_language)


def _content_language(visit: Visit, dataset: Dataset, interface_language: str) -> str:
    wanted = visit.args.get("clang") or interface_language
    return dataset.latest.language_for(conventional_case(wanted[:40]))


def _resource_page(visit: Visit, dataset: Dataset, language: str, local_name: str) -> str:
    """The address of the page of the resource that `uri` or the local name gives, or ""."""
    uri_space = Vocabulary(dataset, dataset.latest).uri_space
    given = visit.args.get("uri")
    if given:
        return _page_of(visit, dataset, language, given)
    # The server has decoded the path, and the IRI may have escapes of its own.
    for iri in (uri_space + local_name, uri_space + quote(local_name)):
        address = _page_of(visit, dataset, language, iri)
        if address:
            return address
    return ""


def _page_of(visit: Visit, dataset: Dataset, language: str, iri: str) -> str:
    """The address of the resource's page in the latest release that has it, or ""."""
    if iri == Vocabulary(dataset, dataset.latest).uri_space and not dataset.latest.card(iri):
        return visit.urls.home(dataset, language)
    holder = dataset.last_with(iri)
    if not holder:
        return ""
    version = LATEST if holder is dataset.latest else holder.version
    return visit.urls.page(dataset, version, iri, holder.language_for(language))


def _index_page(visit: Visit, dataset: Dataset, language: str, letter: str) -> str:
    release = dataset.latest
    if not isinstance(release, StoredRelease):
        return visit.urls.release(dataset, LATEST, "tree", lang=language)
    letter = "#" if letter in ("0-9", "!*") else letter.upper()
    if letter not in alphabet.letters(release, language):
        letter = ""
    return visit.urls.release(dataset, LATEST, "index", lang=language, letter=letter)


def _other_page(visit: Visit, dataset: Dataset, language: str, page: str) -> str:
    """The address that matches a vocabulary's page of this name, or ""."""
    urls = visit.urls
    if page in ("", "feedback"):
        return urls.home(dataset, language)
    if page == "search":
        return _search_page(visit, dataset, language)
    if page == "groups":
        return urls.release(dataset, LATEST, "collections", lang=language)
    if page not in ("new", "changes"):
        return ""
    previous = dataset.previous(dataset.latest)
    if previous:
        return urls.delta(dataset, previous.version, dataset.latest.version, lang=language)
    return urls.releases(dataset, lang=language)


def _search_page(visit: Visit, dataset: Dataset, language: str) -> str:
    release, arguments = dataset.latest, visit.args
    parameters = {"q": _typed(visit), "lang": language}
    if arguments.get("anylang") not in ("on", "true"):
        parameters["in"] = closest(language, release.content_languages) or ""
    parameters["type"] = type_named(release, arguments.get("type", "")) or ""
    for name in ("scheme", "group", "parent"):
        if arguments.get(name) and release.card(arguments[name]):
            parameters["within"] = arguments[name]
    return visit.urls.release(dataset, LATEST, "search", **parameters)


def _typed(visit: Visit) -> str:
    """The query, without a star that only closes it: search here finds starts of words anyway."""
    query = visit.args.get("q", "").strip()
    without_closing_star = query.rstrip("*")
    if "*" in without_closing_star:
        return query
    return without_closing_star


def _see_entity(visit: Visit) -> Response | None:
    """Leads from /entity?uri=… to the resource's RDF or page, if a vocabulary has it."""
    question = Question(visit)
    iri = question.text("uri")
    vocabularies = question.latest_vocabularies()
    named = [vocabulary for vocabulary in vocabularies if vocabulary.id == question.text("vocab")]
    vocabulary = _entity_home(iri, named or vocabularies)
    if not vocabulary:
        return None
    media_type = format_named(question)
    acceptable = visit.acceptable(_ENTITY_OFFERS)
    if acceptable and not media_type:
        media_type = acceptable[0]
    if media_type in RDF_TYPES:
        return redirect(_data_address(visit, vocabulary, iri, media_type), 303, "Accept")
    dataset = vocabulary.dataset
    language = _missing_language(visit, dataset, vocabulary.local_name(iri))
    address = _page_of(visit, dataset, _content_language(visit, dataset, language), iri)
    return redirect(address, 303, f"Accept, {_GUESSED}")


def _data_address(visit: Visit, vocabulary: Vocabulary, iri: str, media_type: str) -> str:
    """The address of the resource's RDF, or of the whole vocabulary's if no release has it."""
    route = f"{ROOT}{vocabulary.id}/data"
    holder = vocabulary.dataset.last_with(iri)
    if not holder:
        return visit.urls.site(route, format=media_type)
    if holder is vocabulary.release:
        return visit.urls.site(route, uri=iri, format=media_type)
    return visit.urls.site(route, uri=iri, format=media_type, version=holder.version)


def _entity_home(iri: str, vocabularies: list[Vocabulary]) -> Vocabulary | None:
    """The vocabulary that describes the IRI, has it as its namespace, or once described it."""
    home = home_of(iri, vocabularies)
    if home:
        return home
    for vocabulary in vocabularies:
        if iri == vocabulary.uri_space or (iri and vocabulary.dataset.last_with(iri)):
            return vocabulary
    return None
