"""Vocabularies shaped like STW, made from its triples."""

import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import pyoxigraph as ox

from benchmarks.bench import NAMESPACE, STW

LANGUAGES = (
    "en de fr es it pt nl sv da nb fi et lv lt pl cs sk sl hr hu "
    "ro bg el tr ru uk ar he fa hi id ms vi th ja ko zh ca eu ga"
)


@cache
def _triples(source: Path = STW[-1]) -> list[ox.Triple]:
    return [quad.triple for quad in ox.parse(path=source)]


def _is_label(triple: ox.Triple) -> bool:
    return "label" in triple.predicate.value.lower() and bool(triple.object.language)


def _write(path: Path, lines: Iterator[str]) -> Path:
    with path.open("w") as stream:
        stream.writelines(f"{line} .\n" for line in lines)
    return path


def enlarged(path: Path, times: int, source: Path = STW[-1]) -> Path:
    """Each further copy has IRIs of its own, and another of STW's words after each label."""
    words = sorted(
        {w for t in _triples() if _is_label(t) for w in t.object.value.split() if w.isalpha()}
    )
    lines = [(str(t), _is_label(t)) for t in _triples(source)]

    def copies() -> Iterator[str]:
        yield from (line for line, _ in lines)
        for copy in range(1, times):
            for line, is_label in lines:
                if line.startswith((f"<{NAMESPACE}/", "_:")) or f" <{NAMESPACE}/" in line:
                    line = line.replace(f"<{NAMESPACE}/", f"<{NAMESPACE}/{copy}/")
                    line = line.replace("_:", f"_:c{copy}")
                    # The same word in every release, so that the copies change as STW does.
                    word = words[zlib.crc32(line.encode()) % len(words)]
                    yield line.replace('"@', f' {word}"@') if is_label else line

    return _write(path, copies())


def translated(path: Path, languages: int) -> Path:
    """STW's English texts, once for each language and with its tag as their last word."""

    def lines() -> Iterator[str]:
        for triple in _triples():
            line, language = str(triple), getattr(triple.object, "language", None)
            if language == "en":
                yield from (
                    line.replace('"@en', f' {t}"@{t}') for t in LANGUAGES.split()[:languages]
                )
            elif not language:
                yield line

    return _write(path, lines())


def revised(path: Path, version: int) -> Path:
    """A release that differs from the one before in one label of fifty."""

    def lines() -> Iterator[str]:
        for number, triple in enumerate(_triples()):
            changed = _is_label(triple) and number % 50 < version
            yield str(triple).replace('"@', ' revised"@') if changed else str(triple)

    return _write(path, lines())
