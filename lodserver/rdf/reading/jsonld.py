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
from lodserver.rdf.reading.options import MAX_NESTING
from lodserver.rdf.reading.repairs import Repairs, is_language_tag
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.terms import Literal, Triple, is_iri


def normalise(file: InputFile, contexts: Mapping[str, Path]) -> None:
    """Rewrites `file`, which is the reader's own copy."""
    document = _Walker(file, contexts).walk(_load(file.name, file.path), 0)
    file.path.write_text(json.dumps(document), encoding="ascii")


def checked(triples: Iterable[Triple], file: InputFile, repairs: Repairs) -> Iterator[Triple]:
    """Mends what a lenient parse gave. A strict one drops such statements without a word."""

    @cache
    def iri(text: str) -> str:
        if not text.startswith("_:") and not is_iri(text := repairs.iri(text, 0)):
            raise InputError(file.name, f"'{text}' is not a valid IRI. Correct it.")
        return text

    def literal(value: Literal) -> Literal:
        if not value.language:
            return value._replace(datatype=iri(value.datatype)) if value.datatype else value
        tag = conventional_case(repairs.language(value.language, 0))
        if not is_language_tag(tag):
            raise InputError(file.name, f"'{tag}' is not a language tag. Write one such as en-GB.")
        return Literal(value.value, tag)

    for subject, predicate, value in triples:
        if re.match(r"[A-Za-z][\w+.-]*:", predicate):
            yield (
                iri(subject),
                iri(predicate),
                iri(value) if isinstance(value, str) else literal(value),
            )
        else:
            repairs.leave_out(predicate)


def _too_deep(name: str) -> InputError:
    return InputError(name, f"the JSON nests deeper than the limit of {MAX_NESTING}. Flatten it.")


def _load(name: str, path: Path) -> Any:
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
    """Of terms defined by other terms. The parser follows one until its stack overflows."""
    needs = {}
    for term, definition in context.items():
        expanded = definition if isinstance(definition, dict) else {"@id": definition}
        parts = [expanded.get(key) for key in ("@id", "@type", "@reverse")]
        texts = [text for text in (term, *parts) if isinstance(text, str) and "://" not in text]
        names = {name for text in texts for name in (text, text.partition(":")[0])}
        needs[term] = {name for name in names if name in context and name[:1] != "@"} - {term}
    lengths: dict[str, int] = {}
    try:
        for term in TopologicalSorter(needs).static_order():
            lengths[term] = 1 + max((lengths[other] for other in needs[term]), default=0)
    except CycleError:
        return math.inf
    return max(lengths.values(), default=0)


class _Walker:
    def __init__(self, file: InputFile, contexts: Mapping[str, Path]) -> None:
        self._file = file
        self._contexts = contexts

    def walk(self, value: Any, depth: int) -> Any:
        if depth > MAX_NESTING:
            raise _too_deep(self._file.name)
        if isinstance(value, list):
            return [self.walk(item, depth + 1) for item in value]
        if not isinstance(value, dict):
            return value
        mended: dict[str, Any] = {}
        for key, item in value.items():
            if key == "@context":
                mended[key] = self._context(item, depth + 1)
            elif key == "@import" and isinstance(item, str):
                mended = self._local(item) | mended
            else:
                mended[key] = self.walk(item, depth + 1)
        return mended

    def _context(self, context: Any, depth: int) -> list[Any]:
        if depth > MAX_NESTING:
            raise _too_deep(self._file.name)
        if isinstance(context, str):
            return self._context(self._local(context), depth + 1)
        if isinstance(context, list):
            return [part for item in context for part in self._context(item, depth + 1)]
        walked = self.walk(context, depth)
        if isinstance(walked, dict) and _longest_chain(walked) > MAX_NESTING:
            raise InputError(
                self._file.name,
                "terms in the @context are defined by each other, in a circle or deeper than the "
                f"limit of {MAX_NESTING}. Write their IRIs out.",
            )
        return [walked]

    def _local(self, url: str) -> Any:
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
