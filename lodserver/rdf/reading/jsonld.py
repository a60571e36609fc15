"""Preparing JSON-LD for the parser: remote contexts are taken from local files, never fetched."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from lodserver.errors import InputError
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import COMMON_PREFIXES, SCHEMA
from lodserver.rdf.reading.options import MAX_NESTING
from lodserver.rdf.reading.repairs import Repairs, is_language_tag
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.terms import Literal, Triple, is_iri

_STARTS_WITH_SCHEME = re.compile(r"[A-Za-z][\w+.-]*:")
_SCHEMA_ORG = re.compile(r"https?://(www\.)?schema\.org(/|/docs/jsonldcontext\.json(ld)?)?")
# What the context of schema.org comes to, whose thousands of terms all lie in one namespace.
_SCHEMA_ORG_CONTEXT = {"@vocab": SCHEMA.iri, "id": "@id", "type": "@type", "schema": SCHEMA.iri} | {
    prefix: iri for prefix, iri in COMMON_PREFIXES.items() if prefix != "schema"
}
_SCHEMA_ORG_LINKS = frozenset(
    """acquireLicensePage additionalType codeRepository contentUrl downloadUrl embedUrl hasMap image
    inCodeSet inDefinedTermSet isBasedOn isPartOf license logo mainEntityOfPage relatedLink sameAs
    screenshot thumbnailUrl url""".split()  # noqa: SIM905
)


def normalise(file: InputFile, contexts: Mapping[str, Path]) -> None:
    """Writes every context into `file` itself, which is the reader's own copy."""
    document = _Walker(file, contexts).walk(_load(file.name, file.path), 0)
    file.path.write_text(json.dumps(document), encoding="ascii")


def checked(triples: Iterable[Triple], file: InputFile, repairs: Repairs) -> Iterator[Triple]:
    """The triples of a lenient parse, with their IRIs and language tags mended or refused.

    A strict parse would drop such statements without a word.
    """

    @cache
    def iri(text: str) -> str:
        if text.startswith("_:"):
            return text
        mended = repairs.iri(text, 0)
        if not is_iri(mended):
            raise InputError(file.name, f"'{mended}' is not a valid IRI. Correct it.")
        return mended

    def literal(value: Literal) -> Literal:
        if value.language:
            return Literal(value.value, _checked_tag(value.language, file, repairs))
        if value.datatype:
            return value._replace(datatype=iri(value.datatype))
        return value

    for subject, predicate, value in triples:
        if not _STARTS_WITH_SCHEME.match(predicate):
            repairs.leave_out(predicate)
        elif isinstance(value, str):
            yield iri(subject), iri(predicate), iri(value)
        else:
            yield iri(subject), iri(predicate), literal(value)


def _checked_tag(written: str, file: InputFile, repairs: Repairs) -> str:
    tag = conventional_case(repairs.language(written, 0))
    if not is_language_tag(tag):
        raise InputError(file.name, f"'{tag}' is not a language tag. Write one such as en-GB.")
    return tag


def _too_deep(name: str) -> InputError:
    return InputError(name, f"the JSON nests deeper than the limit of {MAX_NESTING}. Flatten it.")


def _load(name: str, path: Path) -> Any:
    """The JSON at `path`. A key that has two values is refused, since one of them would be lost."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if found.setdefault(key, value) != value:
                problem = f"one object has the key '{key}' twice. Put both values in one list."
                raise InputError(name, problem)
        return found

    try:
        return json.loads(path.read_bytes(), object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        problem = f"the JSON is not valid ({error.msg}). Correct it."
        raise InputError(name, problem, error.lineno) from None
    except ValueError as error:
        raise InputError(name, f"the JSON is not valid ({error}). Correct it.") from None
    except RecursionError:
        raise _too_deep(name) from None


def _longest_chain(context: dict[str, Any]) -> float:
    """The length of the longest chain of terms that are defined by each other; a circle is endless.

    The parser follows such a chain until its stack overflows.
    """
    needs = {term: _terms_needed(term, context) for term in context}
    lengths: dict[str, int] = {}
    try:
        for term in TopologicalSorter(needs).static_order():
            lengths[term] = 1 + max((lengths[other] for other in needs[term]), default=0)
    except CycleError:
        return math.inf
    return max(lengths.values(), default=0)


def _terms_needed(term: str, context: dict[str, Any]) -> set[str]:
    """The other terms of `context` that `term` or its definition uses, whole or as a prefix."""
    definition = context[term]
    if not isinstance(definition, dict):
        definition = {"@id": definition}
    names = set()
    for text in (term, definition.get("@id"), definition.get("@type"), definition.get("@reverse")):
        if isinstance(text, str) and "://" not in text:
            prefix = text.partition(":")[0]
            names.update([text, prefix])
    names.discard(term)
    return {name for name in names if name in context and not name.startswith("@")}


def _as_links(value: Any) -> Any:
    """The value with each web address as a link. A name or a relative address stays a text."""
    if isinstance(value, list):
        return [_as_links(item) for item in value]
    if isinstance(value, str) and value.startswith(("http://", "https://")) and is_iri(value):
        return {"@id": value}
    return value


class _Walker:
    """Copies a document with its remote contexts filled in, and keeps the limit on nesting."""

    def __init__(self, file: InputFile, contexts: Mapping[str, Path]) -> None:
        self._file = file
        self._contexts = contexts
        self._has_schema_org = False

    def walk(self, value: Any, depth: int) -> Any:
        """The copy of one JSON value, which is `depth` levels down."""
        if depth > MAX_NESTING:
            raise _too_deep(self._file.name)
        if isinstance(value, list):
            return [self.walk(item, depth + 1) for item in value]
        if not isinstance(value, dict):
            return value
        mended: dict[str, Any] = {}
        for key, item in sorted(value.items(), key=lambda pair: pair[0] != "@context"):
            if key == "@context":
                mended[key] = self._context(item, depth + 1)
            elif key == "@import" and isinstance(item, str):
                mended = self._local(item) | mended
            elif self._has_schema_org and key in _SCHEMA_ORG_LINKS:
                mended[key] = _as_links(self.walk(item, depth + 1))
            else:
                mended[key] = self.walk(item, depth + 1)
        return mended

    def _context(self, context: Any, depth: int) -> list[Any]:
        """The value of a "@context" as one flat list, with no URL left in it."""
        if depth > MAX_NESTING:
            raise _too_deep(self._file.name)
        if isinstance(context, str):
            return self._context(self._local(context), depth + 1)
        if isinstance(context, list):
            parts = []
            for item in context:
                parts += self._context(item, depth + 1)
            return parts
        walked = self.walk(context, depth)
        if isinstance(walked, dict) and _longest_chain(walked) > MAX_NESTING:
            raise InputError(
                self._file.name,
                "terms in the @context are defined by each other, in a circle or deeper than the "
                f"limit of {MAX_NESTING}. Write their IRIs out.",
            )
        return [walked]

    def _local(self, url: str) -> Any:
        """The context at `url`, from the file that the user has given for it."""
        if url not in self._contexts and _SCHEMA_ORG.fullmatch(url):
            self._has_schema_org = True
            return dict(_SCHEMA_ORG_CONTEXT)
        if url not in self._contexts:
            raise InputError(
                self._file.name,
                f"it needs the JSON-LD context {url}, and nothing is fetched from the network. "
                f"Download that file and add --context {url}=FILE.",
            )
        path = self._contexts[url]
        document = _load(str(path), path)
        if not isinstance(document, dict) or "@context" not in document:
            raise InputError(str(path), 'it has no "@context". Download the context again.')
        return document["@context"]
