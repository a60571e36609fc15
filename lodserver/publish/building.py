"""Building a generation from the archive."""

import json
import os
import shutil
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

from lodserver.progress import Progress
from lodserver.publish.aside import Task, running
from lodserver.publish.graphs import dataset_graphs, default_graphs
from lodserver.publish.indexing import IndexWriter
from lodserver.publish.inferring import Inferences
from lodserver.publish.store import StoreWriter
from lodserver.publish.transaction import Transaction
from lodserver.quality.rules import rule_files
from lodserver.quality.shapes.reading import read_shapes, shape_files
from lodserver.rdf.formats import FORMATS
from lodserver.rdf.storage import DiskGraph, scratch_database
from lodserver.site.archive import DatasetRecord, ReleaseRecord, checksum, read_manifest
from lodserver.site.folder import Site
from lodserver.site.generation import (
    CONTENTS_FILE,
    INDEX_FILE,
    STORE_FOLDER,
    SUMMARY_FILE,
    TABLE_EXTENSION,
    Contents,
    Generation,
    RebuildNeededError,
    dump_name,
    release_folder,
)
from lodserver.site.paths import Paths
from lodserver.site.presentation import (
    PresentedRelease,
    presentations,
    presented,
    served_releases,
    statements,
)
from lodserver.site.settings import Settings


def build(transaction: Transaction, progress: Progress, afresh: bool = False) -> Path:
    """The folder of a new generation, ready to commit."""
    previous = None if afresh else _usable_generation(transaction.site)
    try:
        return _build(transaction, previous, progress)
    finally:
        if previous:
            previous.close()


def is_up_to_date(transaction: Transaction) -> bool:
    """Whether the live generation is whole, and built for today's settings."""
    if not (generation := _usable_generation(transaction.site)):
        return False
    with closing(generation):
        return matches_settings(generation, transaction.settings)


def matches_settings(generation: Generation, settings: Settings) -> bool:
    stored = generation.contents.stored
    datasets = presented(generation.manifest.datasets, settings)
    inferences = Inferences(generation.path, datasets, settings)
    if inferences.of_releases.keys() != generation.contents.inferred.keys():
        return False
    planned = inferences.graphs
    for dataset in datasets:
        planned += dataset_graphs(generation.site, generation.path, dataset, settings)
    return all(graph.name in stored and stored[graph.name][0] == graph.key for graph in planned)


def _usable_generation(site: Site) -> Generation | None:
    try:
        return Generation(site, read_manifest(site, missing_ok=True))
    except RebuildNeededError:
        return None


def _build(transaction: Transaction, previous: Generation | None, progress: Progress) -> Path:
    site, settings = transaction.site, transaction.settings
    path = transaction.scratch / "generation"
    path.mkdir()
    contents = Contents()
    plan, releases, latest = [], [], []
    for id_, presentation in presentations(transaction.manifest.datasets, settings).items():
        contents.presentations[id_] = asdict(presentation)
    datasets = presented(transaction.manifest.datasets, settings)
    for dataset in datasets:
        published = served_releases(dataset, settings)
        graphs = dataset_graphs(site, path, dataset, settings)
        contents.versions[dataset.id] = [release.version for release in published]
        contents.named_graphs[dataset.id] = [graph.name for graph in graphs]
        plan += graphs
        releases += [(dataset, release) for release in published]
        latest += [(dataset, release) for release in published[-1:]]
    inferences = Inferences(path, datasets, settings)
    contents.inferred = {name: graph.name for name, graph in inferences.of_releases.items()}
    contents.inferred_default = inferences.of_site.name if inferences.of_site else ""
    store = StoreWriter(
        path / STORE_FOLDER, plan + inferences.graphs, previous, transaction.scratch
    )
    # Oxigraph loads outside the interpreter's lock, so the indexes are written meanwhile.
    with ThreadPoolExecutor(1) as executor:
        loading = executor.submit(store.load, [graph for graph in plan if not graph.from_index])
        for dataset, release in releases:
            folder = release_folder(path, release)
            if previous and (built := release_folder(previous.path, release)).exists():
                shutil.copytree(built, folder, copy_function=_link_or_copy)
            else:
                _build_release(transaction, dataset, release, folder, progress)
        with progress.step("Loading the SPARQL store"):
            loading.result()
            defaults = list(default_graphs(site, path, latest))
            store.load(plan + defaults)
        if inferences.graphs:
            with progress.step("Inferring"):
                store.load(inferences.graphs)
    contents.stored = store.finish()
    contents.default_graphs = [graph.name for graph in defaults]
    contents.file_sizes = {
        file.relative_to(path).as_posix(): file.stat().st_size
        for file in path.rglob("*")
        if file.is_file() and not file.name.startswith("LOG")
    }
    contents.checksums = {name: _checksum(path, name, previous) for name in contents.file_sizes}
    (path / CONTENTS_FILE).write_text(json.dumps(asdict(contents)))
    return path


def _checksum(generation: Path, name: str, previous: Generation | None) -> str:
    """A file that is taken over keeps its checksum, so that damage to it is not signed anew."""
    known = previous.contents.checksums.get(name) if previous else None
    if known and previous:
        is_copied = name.startswith("releases/")
        if is_copied or (previous.path / name).samefile(generation / name):
            return known
    return checksum(generation / name)


def _build_release(
    transaction: Transaction,
    dataset: DatasetRecord,
    release: ReleaseRecord,
    folder: Path,
    progress: Progress,
) -> None:
    folder.mkdir(parents=True)
    site, title = transaction.site, f"{dataset.id} {release.version}"
    copy = transaction.scratch / "triples.sqlite"
    rules = rule_files([site.rules, site.rules / dataset.id])
    roles: Mapping[str, str] = {}
    chosen_root = ""
    if isinstance(release, PresentedRelease):
        roles, chosen_root = release.presentation.roles, release.presentation.root
    namespace = dataset.namespace_of(release)
    shapes = read_shapes(shape_files([site.shapes, site.shapes / dataset.id]), progress)
    prefix, timeout = Paths(namespace).prefix, transaction.settings.shapes.timeout
    task = Task(copy, folder, dataset.id, prefix, release, rules, roles, shapes, timeout)
    with closing(scratch_database(str(folder / INDEX_FILE))) as connection:
        with progress.step(f"Loading {title}"):
            if at_hand := transaction.graphs.get(release.built_name):
                graph = at_hand.copy(connection)
            else:
                graph = DiskGraph.create(connection, statements(site, release))
            if chosen_root and chosen_root not in graph:
                progress.warn(f"{title} says nothing of <{chosen_root}>. Correct main_scheme.")
            connection.commit()
            shutil.copyfile(folder / INDEX_FILE, copy)
        with running(task) as result:
            model = transaction.models.get(release.built_name)
            writer = IndexWriter(graph, release.root, roles, namespace, model)
            summary = writer.write(title, progress)
            connection.commit()
            with progress.step(f"Checking {title}, and writing its downloads"):
                summary.missing_dumps = result()
    summary.has_table = (folder / dump_name(dataset.id, TABLE_EXTENSION)).exists()
    for extension, cause in summary.missing_dumps.items():
        progress.warn(
            f"{cause} Release {release.version} has no {FORMATS[extension].name} download."
        )
    (folder / SUMMARY_FILE).write_text(json.dumps(asdict(summary)))


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
