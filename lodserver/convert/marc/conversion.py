"""The whole conversion, from files to a file."""

import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from pymarc import Record

from lodserver.convert.marc import parts
from lodserver.convert.marc.authority import thesaurus
from lodserver.convert.marc.authority.uses import field_uses
from lodserver.convert.marc.catalogue import Catalogue
from lodserver.convert.marc.categories import Categories
from lodserver.convert.marc.cleaning import tidy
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
_ROLES_SHOWN = 8
_NO_CONTRIBUTORS = {
    parts.TRADE: "Added entries taken as publishers, printers or sellers",
    parts.RELATED: "Added entries taken as authors of related works",
    parts.OTHER: "Added entries taken as having no part in the work",
}


@dataclass(frozen=True)
class Settings:
    base: str
    title: str = DEFAULT_TITLE
    mapping: Path | None = None
    categories: Path | None = None
    encoding: str | None = None
    knows: bool = True
    roles: Mapping[str, str] = field(default_factory=dict)  # The part that each stands for.
    only: str = ""  # The kind of record to take, if the files are not to decide.
    language: str = ""  # This and the next are for authority records.
    adds_missing: bool = True
    namesakes: bool = True  # Whether to keep them apart.
    countries: bool = True  # Whether 008 tells in which country a place of publication lies.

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
    options = thesaurus.Options(
        base=settings.things().base if settings.base else None,
        title=thesaurus.DEFAULT_TITLE if title in ("", DEFAULT_TITLE) else title,
        language=settings.language,
        adds_missing=settings.adds_missing,
    )
    concepts, report = thesaurus.Thesaurus(options, progress.warn), Report(field_uses())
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
        pairs = self._mapper.pairs(record)
        titles = [v for p, v in pairs if p == DCT.title and isinstance(v, Literal)]
        if not titles:
            return "it has no title. Give it a 245 $a, or map another field to dct:title."
        # The first title is the main one: later ones are those of volumes or of parts.
        pairs = [pair for pair in pairs if pair[0] != DCT.title]
        document = self.documents.name(record, titles[0].value)
        self.catalogue.add(document, [(DCT.title, titles[0]), *pairs])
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
        categories = Categories(settings.categories, selection.scratch, progress)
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
        reading.report.remarks += _on_namesakes(namesakes, settings.things())
        return _write(reading, output, settings, categories, progress)


def _write(
    reading: _Reading,
    output: Path,
    settings: Settings,
    categories: Categories | None,
    progress: Progress,
) -> Report:
    things, report, sorter = reading.catalogue.things, reading.report, reading.sorter
    with progress.step(f"Writing {output.name}"):
        merged, topics = reading.catalogue.finish()
        sorter.add(_whole(settings, things, bool(topics)))
        report.remarks += _remarks(reading.documents, merged, report.deleted)
        report.remarks += _on_countries(reading.catalogue)
        report.remarks += _on_roles(reading.parts.roles)
        if categories:
            sorter.add(categories.triples(topics, things.scheme))
            report.remarks.append(
                f"Topics filed under a category: {categories.filed:,} of {len(topics):,}."
            )
        renamed = reading.documents.final_names()
        statements = finished(sorter.statements(), things, renamed, merged, report)
        write_rdf(output, statements, prefixes(things))
    if report.acquaintances:
        report.remarks.append(
            "Links from authors to people whom they are assumed to know (--no-knows): "
            f"{report.acquaintances:,}."
        )
    return report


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
        f"Numbers in 001 that different documents share, such as {min(contested, default='')}": len(
            contested
        ),
        "Places merged with the one fuller place of that name": len(merged),
    }
    return [f"{text}: {count:,}." for text, count in remarks.items() if count]


def _on_countries(catalogue: Catalogue) -> list[str]:
    """What was guessed from the country codes."""
    remarks = []
    countries = catalogue.countries
    if countries.placed:
        remarks.append(
            "Places of publication put in the country that 008 gives (--no-countries): "
            f"{countries.placed:,}."
        )
    if countries.disputed:
        example = min(countries.disputed).removeprefix(catalogue.things.base)
        remarks.append(
            "Places of publication put in no country, as their records differ in 008: "
            f"{len(countries.disputed):,}, such as {example}."
        )
    return remarks


def _on_namesakes(namesakes: Namesakes, things: Things) -> list[str]:
    names = [iri.removeprefix(things.base) for iri in namesakes.shared]
    headings = [name for name in names if not name.startswith("item/")]
    if not headings:
        return []
    return [
        "Names that stand for several things, kept apart by their authority records or places: "
        f"{len(headings):,}, such as {min(headings)}. To merge them, give --merge-namesakes."
    ]


def _on_roles(roles: Mapping[str, Counter[str]]) -> list[str]:
    """What was guessed of the names in 700 and 710."""
    remarks = []
    for part, text in _NO_CONTRIBUTORS.items():
        if roles[part]:
            remarks.append(f"{text}: {roles[part].total():,} ({_commonest(roles[part])}).")
    if roles[parts.CONTRIBUTOR]:
        remarks.append(f"Roles taken as contributors: {_commonest(roles[parts.CONTRIBUTOR])}.")
    if remarks:
        remarks.append('To take a role otherwise, give --role, as in --role "binder=contributor".')
    return remarks


def _commonest(roles: Counter[str]) -> str:
    ranked = sorted(roles, key=lambda role: (-roles[role], role))
    listed = [f"{role} {roles[role]:,}" for role in ranked[:_ROLES_SHOWN]]
    if len(ranked) > _ROLES_SHOWN:
        listed.append(f"{len(ranked) - _ROLES_SHOWN:,} more")
    return ", ".join(listed)
