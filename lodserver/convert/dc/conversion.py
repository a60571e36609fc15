"""The whole conversion, from files to a file."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from lodserver.convert.dc.commas import part_at_commas
from lodserver.convert.dc.conventions import COMMAS, Conventions
from lodserver.convert.dc.documents import DATES_OF_ISSUE, Inverses, document
from lodserver.convert.dc.fields import KINDS, single_values
from lodserver.convert.dc.items import named_records
from lodserver.convert.dc.reading import SUFFIXES, Sources
from lodserver.convert.dc.records import Value
from lodserver.convert.dc.report import Report
from lodserver.convert.dc.resources import Resources
from lodserver.convert.dc.review import Review
from lodserver.convert.dc.thesaurus import Thesaurus
from lodserver.convert.dc.values import iso_date
from lodserver.errors import LodserverError
from lodserver.progress import SILENT, Progress
from lodserver.rdf.namespaces import DCT, RDF, VOID
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import Unpacker
from lodserver.rdf.storage import Sorter
from lodserver.rdf.terms import Literal, Statements, Triple
from lodserver.rdf.writing.files import write_rdf

DEFAULT_TITLE = "Document collection"


@dataclass(frozen=True)
class Settings:
    """What the options of `convert dc` ask for."""

    base: str
    output: Path
    review: Path
    title: str = DEFAULT_TITLE
    language: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    separators: str = ";"
    inverse: bool = False
    encoding: str | None = None
    as_is: frozenset[str] = frozenset()  # The guesses that are not to be made.

    @property
    def reading(self) -> ReadOptions:
        """The base and the encoding, as the readers take them."""
        return ReadOptions(self.base, self.encoding)


def convert(
    paths: Sequence[Path],
    settings: Settings,
    thesaurus: Thesaurus | None = None,
    progress: Progress = SILENT,
) -> Report:
    """Writes the records at `paths` as RDF and the review table, and returns the report.

    Bad records are reported through `progress`, skipped, and counted in the report.
    """
    report = Report()
    root = settings.reading.base or ""
    review = Review(settings.review, progress.warn)
    items = _read(paths, settings, thesaurus, report, progress)
    resources = Resources(root, settings.language, thesaurus, review)
    with progress.step("Harmonising names and keywords"):
        _note_values(items, resources, report, progress)
        resources.settle(report)
    inverses = Inverses(root)
    with closing(Sorter()) as sorter:
        for name, values in progress.track(items.items(), "Converting"):
            triples = list(document(f"{root}item/{name}", values, resources))
            if settings.inverse:
                triples = [*triples, *inverses.of(triples)]
            sorter.add(triples)
        sorter.add(inverses.definitions())
        sorter.add(resources.triples(Literal(f"{settings.title}: keywords")))
        sorter.add(_collection(settings, root))
        with progress.step(f"Writing {settings.output.name}"):
            write_rdf(settings.output, _counted(sorter.statements(), report), {})
    review.write()
    report.converted = len(items)
    report.undecided = len(review.doubts)
    return report


def _note_values(
    items: dict[str, list[Value]], resources: Resources, report: Report, progress: Progress
) -> None:
    """Tells `resources` of every name and keyword, counts the fields, and warns of odd dates."""
    unclear_dates = []
    for values in items.values():
        report.fields.update({value.field for value in values})
        for value in values:
            if value.field in KINDS:
                resources.note(value)
            elif value.field in DATES_OF_ISSUE and not iso_date(value.text):
                unclear_dates.append(value.text)
    if unclear_dates:
        progress.warn(
            f"Dates that are kept as text, and give at most a year: {len(unclear_dates):,}, "
            f"such as '{unclear_dates[0][:40]}'. Write them as in 2024-02-01."
        )


def _collection(settings: Settings, root: str) -> Iterator[Triple]:
    """The description of the collection as a whole."""
    yield settings.base, RDF.type, VOID.Dataset
    yield settings.base, DCT.title, Literal(settings.title, settings.language)
    yield settings.base, VOID.uriSpace, Literal(root)


def _read(
    paths: Sequence[Path],
    settings: Settings,
    thesaurus: Thesaurus | None,
    report: Report,
    progress: Progress,
) -> dict[str, list[Value]]:
    """The single values of each document, by the last segment of its IRI."""

    def is_label(text: str) -> bool:
        return thesaurus is not None and thesaurus.has_label(text)

    conventions = Conventions(settings.as_is)
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        files = Unpacker(Path(folder), progress.warn, SUFFIXES).files(paths)
        # An earlier run may have left its table in the folder that is read.
        files = [file for file in files if file.original.resolve() != settings.review.resolve()]
        sources = Sources(
            Path(folder), settings.reading, settings.columns, progress.warn, conventions
        )
        records = progress.track(sources.records(files), "Reading")
        named = named_records(records, report, progress.warn)
    if not named:
        raise LodserverError("No record could be converted, so nothing was written.")
    report.notes += conventions.notes()
    if COMMAS not in settings.as_is and "," not in settings.separators:
        report.remarks += part_at_commas(named.values(), is_label)
    items = {}
    for name in sorted(named):
        record = named.pop(name)  # So that the records and their values are not both in memory.
        items[name] = single_values(record, settings.separators, settings.language)
    return items


def _counted(statements: Statements, report: Report) -> Statements:
    """The statements, whose triples are counted in the report as they pass."""
    for subject, properties in statements:
        report.triples += sum(map(len, properties.values()))
        yield subject, properties
