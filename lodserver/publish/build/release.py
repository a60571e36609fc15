"""Building one release's folder in a generation: its index, downloads, findings and summary."""

import json
import shutil
from collections.abc import Mapping
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

from lodserver.progress import Progress
from lodserver.publish.build.checks_and_downloads import Task, running
from lodserver.publish.build.index.writer import IndexWriter
from lodserver.publish.transaction import Transaction
from lodserver.quality.rules import rule_files
from lodserver.quality.shapes.reading import read_shapes, shape_files
from lodserver.rdf.formats import FORMATS
from lodserver.rdf.storage import DiskGraph, scratch_database
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.generation import INDEX_FILE, SUMMARY_FILE, TABLE_EXTENSION, dump_name
from lodserver.site.paths import Paths
from lodserver.site.presentation import PresentedRelease, statements
from lodserver.vocab.summary import Summary


class ReleaseBuilder:
    """Works in two steps, since the deltas need the triples of all releases and nothing more."""

    def __init__(
        self,
        transaction: Transaction,
        dataset: DatasetRecord,
        release: ReleaseRecord,
        folder: Path,
        progress: Progress,
    ) -> None:
        self._transaction = transaction
        self._dataset = dataset
        self._release = release
        self._folder = folder
        self._progress = progress
        self._title = f"{dataset.id} {release.version}"
        self._namespace = dataset.namespace_of(release)
        self._at_hand = transaction.graphs.get(release.built_name)  # If it has just been read.
        self._roles: Mapping[str, str] = {}
        self._chosen_root = ""
        if isinstance(release, PresentedRelease):
            self._roles, self._chosen_root = release.presentation.roles, release.presentation.root

    def write_triples(self) -> None:
        """Starts the index with the table of the release's triples."""
        self._folder.mkdir(parents=True)
        with (
            self._progress.step(f"Loading {self._title}"),
            closing(scratch_database(str(self._folder / INDEX_FILE))) as connection,
        ):
            if self._at_hand:
                graph = self._at_hand.copy(connection)
            else:
                graph = DiskGraph.create(
                    connection, statements(self._transaction.site, self._release)
                )
            connection.commit()
            if self._chosen_root and self._chosen_root not in graph:
                self._progress.warn(
                    f"{self._title} says nothing of <{self._chosen_root}>, so its start page "
                    "has no description. Describe that scheme, or correct the setting main_scheme."
                )

    def finish(self) -> None:
        """Writes the rest of the index, while another process checks the release and dumps it."""
        copy = self._transaction.scratch / "triples.sqlite"
        shutil.copyfile(self._folder / INDEX_FILE, copy)
        with running(self._task(copy)) as result:
            summary = self._write_index()
            with self._progress.step(f"Checking {self._title}, and writing its downloads"):
                summary.missing_dumps = result()
        summary.has_table = (self._folder / dump_name(self._dataset.id, TABLE_EXTENSION)).exists()
        for extension, cause in summary.missing_dumps.items():
            lack = f"Release {self._release.version} has no {FORMATS[extension].name} download."
            self._progress.warn(f"{cause} {lack}")
        (self._folder / SUMMARY_FILE).write_text(json.dumps(asdict(summary)))

    def _task(self, triples: Path) -> Task:
        site, id_ = self._transaction.site, self._dataset.id
        rules = rule_files([site.rules, site.rules / id_])
        prefix = Paths(self._namespace).prefix
        shapes = read_shapes(shape_files([site.shapes, site.shapes / id_]), self._progress)
        timeout = self._transaction.settings.shapes.timeout
        return Task(
            triples, self._folder, id_, prefix, self._release, rules, self._roles, shapes, timeout
        )

    def _write_index(self) -> Summary:
        with closing(scratch_database(str(self._folder / INDEX_FILE))) as connection:
            graph = DiskGraph(connection)
            if self._at_hand:
                graph.in_memory = self._at_hand.in_memory
            if not graph.in_memory:
                graph.hold_if_small()
            model = self._transaction.models.get(self._release.built_name)
            writer = IndexWriter(graph, self._release.root, self._roles, self._namespace, model)
            summary = writer.write(self._title, self._progress)
            connection.commit()
        return summary
