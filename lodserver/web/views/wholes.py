"""A whole release as one RDF document, which is what an ontology's IRI gives."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from hashlib import sha1

from flask import Response

from lodserver.rdf.formats import Format
from lodserver.rdf.terms import Properties, graph_of
from lodserver.rdf.writing.rdfxml import InexpressibleError
from lodserver.vocab.description import in_language
from lodserver.vocab.release import Release, StoredRelease
from lodserver.vocab.remote.index import RemoteIndex
from lodserver.web.responses import content_type, respond
from lodserver.web.streaming import encoded, streamed
from lodserver.web.visit import Visit

# A release with more triples is streamed, and not kept in the cache.
MOST_TRIPLES_HELD = 50_000


class _Document:
    """A release's statements, then those about the document. It can be gone through again."""

    def __init__(self, release: Release, about: Mapping[str, Properties], language: str) -> None:
        self._release = release
        self._about = about
        self._language = language

    def __iter__(self) -> Iterator[tuple[str, Properties]]:
        for subject, properties in self._of_release():
            if self._language:
                yield from in_language({subject: properties}, self._language).items()
            else:
                yield subject, properties
        yield from self._about.items()

    def _of_release(self) -> Iterator[tuple[str, Properties]]:
        release = self._release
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
    """`about` is what the document says of itself."""
    if cause := release.summary.missing_dumps.get(format_.extension):
        raise InexpressibleError(cause)
    visit.take_turn_for(release.summary.subjects)
    texts = format_.write(_Document(release, about, language), release.prefixes)
    if release.record.triples <= MOST_TRIPLES_HELD or not release.is_stored:
        return respond("".join(texts), content_type(format_), headers, cache)
    content = (release.record.built_name, about, format_.extension, release.namespaces)
    tag = sha1(repr(content).encode(), usedforsecurity=False).hexdigest()[:24]
    return streamed(visit, encoded(visit, texts), content_type(format_), headers, cache, tag)
