"""Building a generation from the archive."""

import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

from lodserver.progress import Progress
from lodserver.publish.build.deltas import write_deltas
from lodserver.publish.build.graphs import dataset_graphs
from lodserver.publish.build.inference import Inferences
from lodserver.publish.build.release import ReleaseBuilder
from lodserver.publish.build.site_index import write_site_index
from lodserver.publish.build.store import PlannedGraph, StoreWriter
from lodserver.publish.transaction import Transaction
from lodserver.site.archive import checksum, read_manifest
from lodserver.site.folder import Site
from lodserver.site.generation import (
    CONTENTS_FILE,
    SITE_INDEX_FILE,
    STORE_FOLDER,
    Contents,
    Generation,
    RebuildNeededError,
    release_folder,
)
from lodserver.site.presentation import (
    presentations,
    presented,
    served_releases,
)
from lodserver.site.settings import Settings


def build(transaction: Transaction, progress: Progress, afresh: bool = False) -> Path:
    """The folder of a new generation, ready to commit. With `afresh`, nothing is taken over."""
    previous = None if afresh else _usable_generation(transaction.site)
    try:
        return _Builder(transaction, previous, progress).build()
    finally:
        if previous:
            previous.close()


def is_up_to_date(transaction: Transaction) -> bool:
    """Whether the live generation is whole, and built for today's settings."""
    generation = _usable_generation(transaction.site)
    if not generation:
        return False
    with closing(generation):
        return matches_settings(generation, transaction.settings)


def matches_settings(generation: Generation, settings: Settings) -> bool:
    """Whether the generation's store has every graph as these settings would have it."""
    datasets = presented(generation.manifest.datasets, settings)
    inferences = Inferences(generation.path, datasets, settings)
    if inferences.of_releases.keys() != generation.contents.inferred.keys():
        return False
    planned = inferences.graphs
    for dataset in datasets:
        planned += dataset_graphs(generation.site, generation.path, dataset, settings)
    stored_keys = {name: key for name, (key, _) in generation.contents.stored.items()}
    return all(stored_keys.get(graph.name) == graph.key for graph in planned)


def _usable_generation(site: Site) -> Generation | None:
    try:
        return Generation(site, read_manifest(site, missing_ok=True))
    except RebuildNeededError:
        return None


class _Builder:
    """Builds one generation, and takes over from the previous one what has not changed."""

    def __init__(
        self, transaction: Transaction, previous: Generation | None, progress: Progress
    ) -> None:
        self._transaction = transaction
        self._previous = previous
        self._progress = progress
        self._path = transaction.scratch / "generation"
        self._contents = Contents()
        self._datasets = presented(transaction.manifest.datasets, transaction.settings)
        self._releases = {
            dataset.id: served_releases(dataset, transaction.settings) for dataset in self._datasets
        }

    def build(self) -> Path:
        """Writes the generation, and returns its folder."""
        self._path.mkdir()
        plan = self._plan_graphs()
        inferences = Inferences(self._path, self._datasets, self._transaction.settings)
        store = StoreWriter(
            self._path / STORE_FOLDER,
            plan + inferences.graphs,
            self._previous,
            self._transaction.scratch,
        )
        # Oxigraph loads outside the interpreter's lock, so the indexes are written meanwhile.
        with ThreadPoolExecutor(1) as executor:
            releases = executor.submit(store.load, [g for g in plan if not g.from_index])
            new_releases = self._start_releases()
            self._write_deltas()
            deltas = executor.submit(store.load, [g for g in plan if g.from_index])
            for release in new_releases:
                release.finish()
            with self._progress.step("Loading the SPARQL store"):
                releases.result()
                deltas.result()
        self._unite_latest(store)
        self._load_inferences(store, inferences)
        self._contents.stored = store.finish()
        self._write_contents()
        return self._path

    def _plan_graphs(self) -> list[PlannedGraph]:
        """The named graphs of all datasets. It also notes them in the contents."""
        site, settings = self._transaction.site, self._transaction.settings
        records = self._transaction.manifest.datasets
        for id_, presentation in presentations(records, settings).items():
            self._contents.presentations[id_] = asdict(presentation)
        plan = []
        for dataset in self._datasets:
            graphs = dataset_graphs(site, self._path, dataset, settings)
            self._contents.versions[dataset.id] = [r.version for r in self._releases[dataset.id]]
            self._contents.named_graphs[dataset.id] = [graph.name for graph in graphs]
            plan += graphs
        return plan

    def _start_releases(self) -> list[ReleaseBuilder]:
        """Puts every release's triples into the generation. Returns those that lack the rest."""
        unfinished = []
        for dataset in self._datasets:
            for release in self._releases[dataset.id]:
                folder = release_folder(self._path, release)
                if self._previous and release_folder(self._previous.path, release).exists():
                    _link_folder(release_folder(self._previous.path, release), folder)
                    continue
                builder = ReleaseBuilder(
                    self._transaction, dataset, release, folder, self._progress
                )
                builder.write_triples()
                unfinished.append(builder)
        return unfinished

    def _write_deltas(self) -> None:
        previous = self._previous.path if self._previous else None
        with self._progress.step("Finding the deltas"):
            for releases in self._releases.values():
                write_deltas(self._path, releases, previous, _link_or_copy)

    def _unite_latest(self, store: StoreWriter) -> None:
        """Makes what spans datasets: the default graph, and the site's index."""
        latest = []
        for dataset in self._datasets:
            if self._releases[dataset.id]:
                latest.append(dataset.graph_name(self._releases[dataset.id][-1].version))
        with self._progress.step("Uniting the datasets"):
            self._contents.default_graphs = store.unite(latest)
            self._contents.united = store.united
            if len(latest) > 1:
                previous = self._previous.path if self._previous else None
                write_site_index(self._path, previous, self._datasets, self._releases)

    def _load_inferences(self, store: StoreWriter, inferences: Inferences) -> None:
        for name, graph in inferences.of_releases.items():
            self._contents.inferred[name] = graph.name
        if inferences.of_site:
            self._contents.inferred_default = inferences.of_site.name
        if inferences.graphs:
            with self._progress.step("Inferring"):
                store.load(inferences.graphs)

    def _write_contents(self) -> None:
        """Writes the file that lists all others, with their sizes and checksums."""
        previous = self._previous.contents if self._previous else Contents()
        for parent, _, files in os.walk(self._path):
            folder = Path(parent).relative_to(self._path).as_posix()
            for file in files:
                name = file if folder == "." else f"{folder}/{file}"
                if file.startswith("LOG"):
                    continue
                # One that is taken over keeps its checksum, so that damage is not signed anew.
                if name in previous.checksums and self._is_taken_over(name):
                    self._contents.file_sizes[name] = previous.file_sizes[name]
                    self._contents.checksums[name] = previous.checksums[name]
                else:
                    self._contents.file_sizes[name] = (self._path / name).stat().st_size
                    self._contents.checksums[name] = checksum(self._path / name)
        (self._path / CONTENTS_FILE).write_text(json.dumps(vars(self._contents)))

    def _is_taken_over(self, name: str) -> bool:
        """Whether a file is that of the same name in the previous generation."""
        if not self._previous or name == SITE_INDEX_FILE:
            return False
        if name.startswith(f"{STORE_FOLDER}/"):
            return (self._previous.path / name).samefile(self._path / name)
        return True


def _link_folder(source: Path, target: Path) -> None:
    target.mkdir(parents=True)
    for entry in os.scandir(source):
        _link_or_copy(entry.path, f"{target}/{entry.name}")


def _link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
