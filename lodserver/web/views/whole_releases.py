"""A whole release as one RDF document, which is what an ontology's IRI gives."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import partial
from hashlib import sha1

from flask import Response

from lodserver.rdf.formats import Format
from lodserver.rdf.terms import Properties, graph_of
from lodserver.rdf.writing.rdfxml import InexpressibleError
from lodserver.vocab.description import in_language
from lodserver.vocab.release import Release, StoredRelease
from lodserver.vocab.remote.index import RemoteIndex
from lodserver.web.http.responses import content_type, respond
from lodserver.web.http.streaming import Repeatable, encoded, streamed
from lodserver.web.visit import Visit

# A release with more triples is streamed, and not cached.
MOST_TRIPLES_HELD = 50_000


def _statements(
    release: Release, about: Mapping[str, Properties], language: str
) -> Iterator[tuple[str, Properties]]:
    """The statements of the release, then those in `about`."""
    for subject, properties in _of_release(release):
        if language:
            yield from in_language({subject: properties}, language).items()
        else:
            yield subject, properties
    yield from about.items()


def _of_release(release: Release) -> Iterator[tuple[str, Properties]]:
    if isinstance(release, StoredRelease):
        with closing(release.index.graph()) as graph:
            yield from graph.items()
    else:
        assert isinstance(release.index, RemoteIndex)
        yield from graph_of(release.index.all_triples()).items()


def whole_response(
    visit: Visit,
    release: Release,
    about: Mapping[str, Properties],
    format_: Format,
    language: str,
    headers: Mapping[str, str],
    cache: str,
) -> Response:
    """All of a release in one RDF format, followed by any statements in `about`."""
    cause = release.summary.missing_dumps.get(format_.extension)
    if cause:
        raise InexpressibleError(cause)
    visit.take_turn_for(release.summary.subjects)
    statements = Repeatable(partial(_statements, release, about, language))
    texts = format_.write(statements, release.prefixes)
    if release.record.triples <= MOST_TRIPLES_HELD or not release.is_stored:
        return respond("".join(texts), content_type(format_), headers, cache)
    content = (release.record.built_name, about, format_.extension, release.namespaces)
    tag = sha1(repr(content).encode(), usedforsecurity=False).hexdigest()[:24]
    return streamed(visit, encoded(visit, texts), content_type(format_), headers, cache, tag)
