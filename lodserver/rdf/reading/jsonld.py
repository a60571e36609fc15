"""Preparing JSON-LD for the parser: remote contexts are taken from local files, never fetched."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lodserver.errors import InputError
from lodserver.rdf.reading.options import MAX_NESTING
from lodserver.rdf.reading.repairs import Repairs
from lodserver.rdf.reading.unpacking import InputFile


def normalise(file: InputFile, contexts: Mapping[str, Path], repairs: Repairs) -> None:
    """Rewrites `file`, which is the reader's own copy."""
    document = _Walker(file, contexts, repairs).walk(_load(file.name, file.path), 0)
    file.path.write_text(json.dumps(document), encoding="ascii")


def _too_deep(name: str) -> InputError:
    return InputError(name, f"the JSON nests deeper than the limit of {MAX_NESTING}. Flatten it.")


def _load(name: str, path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except json.JSONDecodeError as error:
        problem = f"the JSON is not valid ({error.msg}). Correct it."
        raise InputError(name, problem, error.lineno) from None
    except ValueError as error:
        raise InputError(name, f"the JSON is not valid ({error}). Correct it.") from None
    except RecursionError:
        raise _too_deep(name) from None


class _Walker:
    def __init__(self, file: InputFile, contexts: Mapping[str, Path], repairs: Repairs) -> None:
        self._file = file
        self._contexts = contexts
        self._repairs = repairs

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
            elif key == "@id" and isinstance(item, str):
                mended[key] = self._repairs.iri(item, 0)
            elif key == "@language" and isinstance(item, str):
                mended[key] = self._repairs.language(item, 0)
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
        return [self.walk(context, depth)]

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
