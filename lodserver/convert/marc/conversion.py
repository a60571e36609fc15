"""The whole conversion, from files to a file."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from pymarc import Record

from lodserver.convert.marc.catalogue import Catalogue
from lodserver.convert.marc.categories import Categories
from lodserver.convert.marc.cleaning import tidy
from lodserver.convert.marc.documents import Documents
from lodserver.convert.marc.fields import FieldMapper
from lodserver.convert.marc.mapping import load_mapping
from lodserver.convert.marc.output import finished, prefixes
from lodserver.convert.marc.reading import SUFFIXES, read_records
from lodserver.convert.marc.report import Report
from lodserver.convert.marc.things import Things
from lodserver.errors import LodserverError, UsageError
from lodserver.progress import SILENT, Progress
from lodserver.rdf.namespaces import DCT, RDF, SKOS, VOID
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import Unpacker
from lodserver.rdf.storage import Sorter
from lodserver.rdf.terms import Literal, Triple
from lodserver.rdf.writing.files import check_rdf_name, write_rdf

DEFAULT_TITLE = "Library catalogue"
# By position 06 of the leader.
_NOT_BIBLIOGRAPHIC = {"z": "an authority", "w": "a classification", "q": "a community information"}
_NOT_BIBLIOGRAPHIC |= dict.fromkeys("uvxy", "a holdings")


@dataclass(frozen=True)
class Settings:
    base: str
    title: str = DEFAULT_TITLE
    mapping: Path | None = None
    categories: Path | None = None
    encoding: str | None = None
    knows: bool = True

    def things(self) -> Things:
        try:
            return Things(ReadOptions(self.base).base or "")
        except UsageError:
            raise UsageError(
                f"'{self.base}' cannot be a base. Give a full IRI, such as https://example.org/books/."
            ) from None


def convert(
    paths: Sequence[Path], output: Path, settings: Settings, progress: Progress = SILENT
) -> Report:
    """Bad records are reported through `progress`, skipped, and counted in the report."""
    check_rdf_name(output)
    things = settings.things()
    with tempfile.TemporaryDirectory() as folder, closing(Sorter()) as sorter:
        scratch = Path(folder)
        report = Report(load_mapping(settings.mapping, things.term.iri, progress))
        categories = settings.categories and Categories(settings.categories, scratch, progress)
        mapper = FieldMapper(report.mapping, things)
        catalogue = Catalogue(things, sorter, settings.knows)
        documents = Documents(things.base)
        for file in Unpacker(scratch, progress.warn, SUFFIXES).files(paths):
            for position, record, fault in read_records(file, scratch, settings.encoding, progress):
                if record and record.leader[5] == "d":
                    report.deleted += 1
                elif record and not (fault := _add(record, mapper, documents, catalogue)):
                    report.count(record)
                else:
                    report.skipped += 1
                    progress.warn(f"{position} is skipped: {fault}")
        if not report.converted:
            raise LodserverError("No record could be converted, so nothing was written.")
        with progress.step(f"Writing {output.name}"):
            merged, topics = catalogue.finish()
            sorter.add(_whole(settings, things, bool(topics)))
            report.remarks += _remarks(documents, merged, report.deleted)
            if categories:
                sorter.add(categories.triples(topics, things.scheme))
                report.remarks.append(
                    f"Topics filed under a category: {categories.filed:,} of {len(topics):,}."
                )
            renamed = documents.final_names()
            statements = finished(sorter.statements(), things, renamed, merged, report)
            write_rdf(output, statements, prefixes(things))
    return report


def _add(record: Record, mapper: FieldMapper, documents: Documents, catalogue: Catalogue) -> str:
    """Gives the reason if the record cannot be converted."""
    if kind := _NOT_BIBLIOGRAPHIC.get(str(record.leader)[6]):
        return f"it is {kind} record. Export only bibliographic records."
    pairs = mapper.pairs(record)
    titles = [v for p, v in pairs if p == DCT.title and isinstance(v, Literal)]
    if not titles:
        return "it has no title. Give it a 245 $a, or map another field to dct:title."
    # The first title is the main one: later ones are those of volumes or of parts.
    pairs = [pair for pair in pairs if pair[0] != DCT.title]
    catalogue.add(documents.name(record, titles[0].value), [(DCT.title, titles[0]), *pairs])
    return ""


def _whole(settings: Settings, things: Things, has_topics: bool) -> Iterator[Triple]:
    title = tidy(settings.title) or DEFAULT_TITLE
    yield settings.base, RDF.type, VOID.Dataset
    yield settings.base, DCT.title, Literal(title)
    yield settings.base, VOID.uriSpace, Literal(things.base)
    if has_topics:
        yield things.scheme, RDF.type, SKOS.ConceptScheme
        yield things.scheme, DCT.title, Literal(f"{title}: topics")
        yield things.scheme, DCT.isPartOf, settings.base


def _remarks(documents: Documents, merged: dict[str, str], deleted: int) -> list[str]:
    contested = documents.contested()
    remarks = {
        "Records marked as deleted, and left out": deleted,
        "Records without 001, named by their description": documents.unnumbered,
        "Records merged with an earlier one for the same document": documents.repeated,
        f"Numbers in 001 that different titles share, such as {min(contested, default='')}": len(
            contested
        ),
        "Places merged with the one fuller place of that name": len(merged),
    }
    return [f"{text}: {count:,}." for text, count in remarks.items() if count]
