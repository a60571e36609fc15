"""The whole conversion, from files to a file."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from pymarc import Record

from lodserver.convert.common.text import tidy
from lodserver.convert.marc import parts, remarks
from lodserver.convert.marc.authority import thesaurus
from lodserver.convert.marc.authority.uses import field_uses
from lodserver.convert.marc.catalogue import Catalogue
from lodserver.convert.marc.categories import Categories
from lodserver.convert.marc.documents import Documents
from lodserver.convert.marc.fields import FieldMapper
from lodserver.convert.marc.kinds import AUTHORITY, BIBLIOGRAPHIC
from lodserver.convert.marc.mapping import Mapping as FieldMapping
from lodserver.convert.marc.mapping import load_mapping
from lodserver.convert.marc.namesakes import Namesakes
from lodserver.convert.marc.output import finished, prefixes
from lodserver.convert.marc.reading import SUFFIXES
from lodserver.convert.marc.report import Report
from lodserver.convert.marc.selection import Selection, WithoutWarnings
from lodserver.convert.marc.things import Things
from lodserver.errors import UsageError
from lodserver.progress import SILENT, Progress
from lodserver.rdf.namespaces import DCT, OWL, RDF, SKOS, VOID
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import Unpacker
from lodserver.rdf.storage import Sorter
from lodserver.rdf.terms import Literal, Triple
from lodserver.rdf.writing.files import check_rdf_name, write_rdf

DEFAULT_TITLE = "Library catalogue"
NO_BASE = "Give --base, such as --base https://example.org/books/."


@dataclass(frozen=True)
class Settings:
    """What the options of `convert marc` ask for."""

    base: str
    title: str = DEFAULT_TITLE
    mapping: Path | None = None
    categories: Path | None = None
    encoding: str | None = None
    knows: bool = True
    roles: Mapping[str, str] = field(default_factory=dict)  # The part that each role stands for.
    only: str = ""  # The kind of record to take, if the files are not to decide.
    language: str = ""  # Of the headings in authority records.
    adds_missing: bool = True  # Whether a heading without its authority record becomes a concept.
    namesakes: bool = True  # Whether to keep them apart.
    countries: bool = True  # Whether 008 tells in which country a place of publication lies.
    reading: ReadOptions = field(default_factory=ReadOptions)  # For the file of categories.

    def things(self) -> Things:
        """The maker of IRIs under the base, which must be a full IRI."""
        try:
            return Things(ReadOptions(self.base).base or "")
        except UsageError:
            raise UsageError(
                f"'{self.base}' cannot be a base. Give a full IRI, such as https://example.org/books/."
            ) from None


def convert(
    paths: Sequence[Path], output: Path, settings: Settings, progress: Progress = SILENT
) -> Report:
    """Writes the records at `paths` to `output` as RDF, and returns the report.

    Bad records are reported through `progress`, skipped, and counted in the report.
    """
    check_rdf_name(output)
    with tempfile.TemporaryDirectory() as folder:
        files = Unpacker(Path(folder), progress.warn, SUFFIXES).files(paths)
        selection = Selection(files, Path(folder), settings.encoding, settings.only)
        if selection.kind() == AUTHORITY:
            return _convert_authorities(selection, output, settings, progress)
        return _convert_catalogue(selection, output, settings, progress)


def _convert_authorities(
    selection: Selection, output: Path, settings: Settings, progress: Progress
) -> Report:
    if settings.mapping or settings.categories:
        raise UsageError(
            "These are authority records, and --mapping and --categories are for catalogue "
            "records. Leave them out."
        )
    title = tidy(settings.title)
    if title in ("", DEFAULT_TITLE):
        title = thesaurus.DEFAULT_TITLE
    options = thesaurus.Options(
        base=settings.things().base if settings.base else None,
        title=title,
        language=settings.language,
        adds_missing=settings.adds_missing,
    )
    concepts = thesaurus.Thesaurus(options, progress.warn)
    report = Report(field_uses())
    selection.feed(AUTHORITY, concepts.add, report, progress)
    with progress.step(f"Writing {output.name}"):
        graph = concepts.graph()
        write_rdf(output, graph.items(), {"mads": "http://www.loc.gov/mads/rdf/v1#"})
    for properties in graph.values():
        report.triples += sum(map(len, properties.values()))
        if OWL.deprecated in properties:
            report.classes["skos:Concept, deprecated"] += 1
        elif SKOS.inScheme in properties:
            report.classes["skos:Concept"] += 1
    report.remarks += concepts.remarks
    return report


class _Reading:
    """One pass through the catalogue records, and the graph that it gathers."""

    def __init__(self, settings: Settings, mapping: FieldMapping, namesakes: Namesakes) -> None:
        things = settings.things()
        self.report = Report(mapping)
        self.sorter = Sorter()
        self.parts = parts.Parts(settings.roles)
        self.catalogue = Catalogue(things, self.sorter, settings.knows, namesakes)
        self.documents = Documents(things.base, namesakes)
        self._reads_countries = settings.countries
        self._mapper = FieldMapper(mapping, things, self.parts, namesakes)

    def add(self, record: Record, position: str) -> str:
        """Takes in a record. Returns the reason if it cannot be converted, or else ""."""
        titles = []
        pairs = []
        for predicate, value in self._mapper.pairs(record):
            if predicate != DCT.title:
                pairs.append((predicate, value))
            elif isinstance(value, Literal):
                titles.append(value)
        if not titles:
            return "it has no title. Give it a 245 $a, or map another field to dct:title."
        main_title = titles[0]  # Later ones are those of volumes or of parts.
        document = self.documents.name(record, main_title.value)
        self.catalogue.add(document, [(DCT.title, main_title), *pairs])
        if self._reads_countries:
            self.catalogue.countries.note(record, pairs)
        return ""

    def close(self) -> None:
        self.sorter.close()


def _convert_catalogue(
    selection: Selection, output: Path, settings: Settings, progress: Progress
) -> Report:
    if not settings.base:
        raise UsageError(NO_BASE)
    mapping = load_mapping(settings.mapping, settings.things().term.iri, progress)
    categories = None
    if settings.categories:
        categories = Categories(settings.categories, selection.scratch, progress, settings.reading)
    namesakes = Namesakes()
    with closing(_Reading(settings, mapping, namesakes)) as reading:
        selection.feed(BIBLIOGRAPHIC, reading.add, reading.report, progress)
        if settings.namesakes:
            namesakes.settle()
        if not namesakes.shared:
            return _write(reading, output, settings, categories, progress)
    # Only now is it known which names stand for several things.
    with closing(_Reading(settings, mapping, namesakes)) as reading:
        selection.feed(BIBLIOGRAPHIC, reading.add, reading.report, WithoutWarnings(progress))
        reading.report.remarks += remarks.on_namesakes(namesakes, settings.things().base)
        return _write(reading, output, settings, categories, progress)


def _write(
    reading: _Reading,
    output: Path,
    settings: Settings,
    categories: Categories | None,
    progress: Progress,
) -> Report:
    """Completes the graph of a reading, writes it, and returns the report."""
    catalogue = reading.catalogue
    things = catalogue.things
    report = reading.report
    with progress.step(f"Writing {output.name}"):
        merged, topics = catalogue.finish()
        reading.sorter.add(_collection(settings, things, has_topics=bool(topics)))
        report.remarks += remarks.on_merging(reading.documents, len(merged), report.deleted)
        report.remarks += remarks.on_countries(catalogue.countries, things.base)
        report.roles = reading.parts.roles
        report.remarks += remarks.on_roles(report.roles)
        if categories:
            reading.sorter.add(categories.triples(topics, things.scheme))
            report.remarks.append(
                f"Topics filed under a category: {categories.filed:,} of {len(topics):,}."
            )
        renamed = reading.documents.final_names()
        statements = finished(reading.sorter.statements(), things, renamed, merged, report)
        write_rdf(output, statements, prefixes(things))
    report.remarks += remarks.on_acquaintances(report.acquaintances)
    return report


def _collection(settings: Settings, things: Things, has_topics: bool) -> Iterator[Triple]:
    """The description of the catalogue as a whole, and of the scheme of its topics."""
    title = tidy(settings.title) or DEFAULT_TITLE
    yield settings.base, RDF.type, VOID.Dataset
    yield settings.base, DCT.title, Literal(title)
    yield settings.base, VOID.uriSpace, Literal(things.base)
    if has_topics:
        yield things.scheme, RDF.type, SKOS.ConceptScheme
        yield things.scheme, DCT.title, Literal(f"{title}: topics")
        yield things.scheme, DCT.isPartOf, settings.base
