"""Mapping sets in SSSOM/TSV 1.0 (https://w3id.org/sssom), with metadata inside or beside."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from lodserver.errors import InputError
from lodserver.rdf.namespaces import DCT, OWL, RDF, RDFS, SKOS, SSSOM, VOID, XSD
from lodserver.rdf.reading.decoding import as_utf8, glimpse
from lodserver.rdf.reading.delimited import Delimited
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import column_key, fitted
from lodserver.rdf.reading.unpacking import InputFile, scratch_file
from lodserver.rdf.terms import Literal, Triple, is_iri
from lodserver.rdf.writing.files import from_text

BUILT_IN_PREFIXES = {
    "linkml": "https://w3id.org/linkml/",
    "owl": OWL.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "semapv": "https://w3id.org/semapv/vocab/",
    "skos": SKOS.iri,
    "sssom": SSSOM.iri,
    "xsd": XSD.iri,
}
_TRIPLE_COLUMNS = ("subject_id", "predicate_id", "object_id")
_METADATA = re.compile(r'(?:[\t ,;]*\n|"?#.*\n)*')
_NO_TERM = (SSSOM.NoTermFound, SSSOM.NoMapping)  # The second is from before version 1.0.
_HEADER_TEXTS = {
    "mapping_set_title": DCT.title,
    "mapping_set_description": DCT.description,
    "mapping_set_version": OWL.versionInfo,
    "publication_date": DCT.issued,
    "mapping_date": DCT.date,
    "creator_label": DCT.creator,
    "comment": RDFS.comment,
}

Row = dict[str, str]


def is_sssom(file: InputFile) -> bool:
    """Whether the first line after any metadata names the columns of a mapping."""
    if ".sssom." in Path(file.name).name.lower() and file.suffix in (".tsv", ".csv"):
        return True
    header, _, _ = _METADATA.sub("", glimpse(file), count=1).partition("\n")
    return {column_key(cell) for cell in re.split(r'[\t,;"]', header)}.issuperset(_TRIPLE_COLUMNS)


class MappingSet:
    """The metadata and the rows of one file."""

    def __init__(
        self, given: InputFile, scratch: Path, options: ReadOptions, warn: Callable[[str], None]
    ) -> None:
        self._name, self._warn = given.name, warn
        file = as_utf8(given, scratch, options, warn)
        text = file.path.read_text("utf-8")
        body = _METADATA.sub("", text, count=1)
        self.preamble = text.removesuffix(body)
        self._metadata = _yaml(_uncommented(self.preamble), given.name)
        if given.recipe:
            beside = as_utf8(given.recipe, scratch, options, warn)
            self._metadata = _yaml(beside.path.read_text("utf-8"), beside.name) | self._metadata
        curie_map = self._metadata.get("curie_map") or {}
        if not isinstance(curie_map, dict):
            raise InputError(given.name, "curie_map must have a line 'prefix: IRI' for each.")
        self.prefixes = BUILT_IN_PREFIXES | {name: str(iri) for name, iri in curie_map.items()}
        with scratch_file(scratch) as copy:  # With blank lines, so that line numbers hold.
            copy.write(("\n" * self.preamble.count("\n") + body).encode())
        records = Delimited(replace(file, path=Path(copy.name)), warn).records()
        rows = ((line, cells) for line, cells, _source in records if "".join(cells).strip())
        line, header = next(rows, (1, []))
        self.columns = [column_key(cell) for cell in header]
        for column in _TRIPLE_COLUMNS:
            if column not in self.columns:
                raise InputError(given.name, f"there is no column {column}. Add it.", line)
        self.rows: dict[int, Row] = {
            line: dict(zip(self.columns, map(from_text, cells), strict=True))
            for line, cells in fitted(given.name, rows, len(header))
        }

    def iri(self, curie: str, line: int) -> str:
        """The IRI that a cell on that line stands for."""
        prefix, _, local = curie.partition(":")
        iri = curie
        if prefix in self.prefixes:
            iri = self.prefixes[prefix] + local
        elif not local.startswith("//") and prefix != "urn":
            problem = (
                f"'{curie[:60]}' has no prefix from curie_map. Declare it in the lines that start "
                "with #, or in NAME.sssom.yml beside NAME.sssom.tsv."
            )
            raise InputError(self._name, problem, line)
        if not is_iri(iri):
            raise InputError(self._name, f"'{curie[:60]}' gives no valid IRI. Correct it.", line)
        return iri

    def curie(self, iri: str) -> str:
        """The IRI with the prefix that fits best, or "" if none does."""
        fitting = [name for name, start in self.prefixes.items() if iri.startswith(start)]
        if not fitting:
            return ""
        name = max(fitting, key=lambda name: len(self.prefixes[name]))
        return f"{name}:{iri.removeprefix(self.prefixes[name])}"

    def triples(self) -> Iterator[Triple]:
        """The set's header, each mapping that holds, and the labels of their ends."""
        yield from self._header()
        left_out = 0
        for line, row in self.rows.items():
            is_denied = row.get("predicate_modifier", "").lower() == "not"
            is_of_text = "rdfs literal" in (row.get("subject_type"), row.get("object_type"))
            if is_denied or is_of_text:
                left_out += 1
                continue
            subject, predicate, target = (self.iri(row[key], line) for key in _TRIPLE_COLUMNS)
            if subject in _NO_TERM or target in _NO_TERM:
                left_out += 1
                continue
            yield subject, predicate, target
            for iri, column in ((subject, "subject_label"), (target, "object_label")):
                if row.get(column):
                    yield iri, RDFS.label, Literal(row[column])
        if left_out:
            self._warn(
                f"{self._name}: rows that deny a mapping, or lack a term, give no triple: "
                f"{left_out:,}."
            )

    def _header(self) -> Iterator[Triple]:
        iri = str(self._metadata.get("mapping_set_id", ""))
        if not is_iri(iri):
            problem = (
                "the set has no IRI. Start the file with a line such as '#mapping_set_id: "
                "https://example.org/mappings', or put that in NAME.sssom.yml beside it."
            )
            raise InputError(self._name, problem)
        yield iri, RDF.type, VOID.Dataset
        yield iri, RDF.type, SSSOM.MappingSet
        for slot, predicate in _HEADER_TEXTS.items():
            given = self._metadata.get(slot) or []
            for text in given if isinstance(given, list) else [given]:
                if isinstance(text, str):
                    yield iri, predicate, Literal(text)
        licence = self._metadata.get("license")
        if licence and isinstance(licence, str):
            yield iri, DCT.license, licence if is_iri(licence) else Literal(licence)


def _uncommented(preamble: str) -> str:
    """The YAML in the lines that start with "#", which a spreadsheet may have padded or quoted."""
    lines = []
    for line in preamble.splitlines():
        line = re.sub(r"[\t,;]{2,}$", "", line).rstrip()
        if line.startswith('"'):
            line = line[1:].removesuffix('"').replace('""', '"')
        lines.append(line.removeprefix("#"))
    return "\n".join(lines)


def _yaml(text: str, name: str) -> dict[str, Any]:
    """The slots and their values, all as text: a version 1.10 is no number."""
    try:
        slots = YAML(typ="base").load(text) or {}
    except (YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        problem = "the metadata is not valid YAML. Put a text that has ': ' in quotation marks."
        raise InputError(name, problem, mark.line + 1 if mark else 0) from None
    if not isinstance(slots, dict):
        raise InputError(name, "the metadata must be lines of the form 'slot: value'.")
    return slots
