"""Making RDF from spreadsheets, MARC records and Dublin Core records."""

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from lodserver.api.arguments import LOGGED, AnyPath, Paths, Source, as_paths, files_of
from lodserver.convert.dc import conversion as dc
from lodserver.convert.dc.report import Report as DcReport
from lodserver.convert.dc.thesaurus import Thesaurus
from lodserver.convert.loading import load
from lodserver.convert.marc import conversion as marc
from lodserver.convert.marc.report import Report as MarcReport
from lodserver.convert.table.conversion import Conversion, Converter, load_recipe, prefixes
from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.namespace import MissingBaseError
from lodserver.convert.table.ledger import Unused
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.recipe.model import Recipe
from lodserver.convert.table.recipe.writing import recipe_text
from lodserver.errors import InputError, UsageError
from lodserver.processes import collector_paused
from lodserver.progress import Progress
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import TABLE_SUFFIXES
from lodserver.rdf.reading.unpacking import InputFile, Unpacker
from lodserver.rdf.terms import is_iri
from lodserver.rdf.writing.files import check_rdf_name, write_rdf, write_rows


def convert_table(
    source: Paths,
    output: AnyPath,
    *,
    base: str | None = None,
    table: TableOptions | None = None,
    options: ReadOptions | None = None,
    progress: Progress = LOGGED,
    recipe: AnyPath | None = None,
    save_recipe: AnyPath | None = None,
    unused: AnyPath | None = None,
    explain: Callable[[Converter], None] | None = None,
) -> Conversion:
    """Writes the SKOS for tables, outlines or tagged text to `output`, and returns it too.

    `base` is what the concepts' IRIs start with, unless the files give them. Without `recipe`, each
    file is read by the one beside it, or by one that is guessed. That is written to `save_recipe`,
    even if the table has faults. `unused` names a CSV file for the cells that were not used.
    `explain` is shown how the files were read, and then guesses are no warnings.
    """
    files, target = as_paths(source), Path(output)
    table, options = table or TableOptions(), options or ReadOptions()
    check_rdf_name(target)
    base = ReadOptions(base or options.namespace).base
    if table.scheme and not is_iri(table.scheme):
        raise UsageError("Give --scheme a full IRI, such as https://example.org/terms.")
    written = [Path(path) for path in (output, save_recipe, unused) if path]
    _check_not_overwritten(files, written, "Choose another name with --output.")
    problems = Problems(progress.warn, options.strict, shows_guesses=bool(explain))
    with (
        tempfile.TemporaryDirectory(prefix="lodserver-") as folder,
        progress.step("Converting"),
        collector_paused(),
    ):
        scratch = Path(folder)
        unpacked = Unpacker(scratch, progress.warn, TABLE_SUFFIXES | {".txt"}).files(files)
        if save_recipe and len(unpacked) > 1:
            raise UsageError("A recipe is for one file. Use --save-recipe with each by itself.")
        given = _recipe_at(Path(recipe)) if recipe else None
        converter = Converter(scratch, options, progress.warn, problems)
        try:
            for file in unpacked:
                converter.add(file, table, base, given)
            made = converter.convert()
        except MissingBaseError:
            advice = "Say what the IRIs start with: --base https://example.org/terms/."
            raise UsageError(advice) from None
        finally:
            if save_recipe and converter.recipes:
                _save_recipe(converter.recipes[0], Path(save_recipe), progress)
            if explain:
                explain(converter)
        write_rdf(target, made.graph.items(), _prefixes(made))
    if unused:
        with Path(unused).open("w", encoding="utf-8-sig", newline="") as stream:
            write_rows(stream, [Unused._fields, *converter.unused()])
    return made


def _recipe_at(path: Path) -> Recipe:
    if not path.is_file():
        raise InputError(str(path), "there is no such recipe. Write one with --save-recipe.")
    return load_recipe(InputFile(str(path), path, path))


def _save_recipe(recipe: Recipe, path: Path, progress: Progress) -> None:
    """Writes a recipe. One that is there already may have cost work, and is set aside."""
    text = recipe_text(recipe).encode()
    if path.is_file() and path.read_bytes() not in (text, b""):
        earlier = path.replace(path.with_name(f"{path.name}.old"))
        progress.warn(f"{path} was there already, and is now {earlier}.")
    path.write_bytes(text)


def convert_marc(
    source: Paths, output: AnyPath, settings: marc.Settings, *, progress: Progress = LOGGED
) -> MarcReport:
    """Writes MARC 21 records to `output` as RDF. A bad record is warned of, skipped and counted."""
    files = as_paths(source)
    _check_not_overwritten(files, [Path(output)], "Give -o another name.")
    return marc.convert(files, Path(output), settings, progress)


def convert_dc(
    source: Paths,
    settings: dc.Settings,
    *,
    thesaurus: "Source | None" = None,
    options: ReadOptions | None = None,
    progress: Progress = LOGGED,
) -> DcReport:
    """Writes Dublin Core records as RDF, with their keywords matched in a thesaurus.

    The settings name the output, and the table of what a person should review. `options` are
    for reading the thesaurus.
    """
    files, written = as_paths(source), [settings.output, settings.review]
    advice = "Give -o or --review another name."
    _check_not_overwritten(files, written, advice)
    if thesaurus is None:
        return dc.convert(files, settings, None, progress)
    with files_of(thesaurus) as thesaurus_files:
        _check_not_overwritten(thesaurus_files, written, advice)
        matched = _thesaurus(thesaurus_files, options or ReadOptions(), progress)
    return dc.convert(files, settings, matched, progress)


def _thesaurus(files: list[Path], options: ReadOptions, progress: Progress) -> Thesaurus:
    model = load(files, options, progress).model
    with progress.step("Indexing the labels"):
        thesaurus = Thesaurus(model)
    if not thesaurus.names:
        raise InputError(str(files[0]), "it holds no SKOS concept. Give --thesaurus a thesaurus.")
    return thesaurus


def _check_not_overwritten(read: Iterable[Path], written: Iterable[Path], advice: str) -> None:
    targets = {path.resolve() for path in written}
    for path in read:
        if path.resolve() in targets:
            raise UsageError(f"{path} would be overwritten. {advice}")


def _prefixes(made: Conversion) -> dict[str, str]:
    """The file's own prefixes, and the usual ones for what these leave."""
    declared = made.prefixes.values()
    usual = {name: iri for name, iri in prefixes(made.base).items() if iri not in declared}
    return usual | made.prefixes
