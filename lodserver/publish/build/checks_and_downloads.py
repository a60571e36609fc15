"""The checks and downloads of a release, made on a second core while it is indexed."""

import gc
import os
import socket
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from lodserver.errors import LodserverError
from lodserver.processes import exit_with_parent, start_python, stop
from lodserver.publish.build.downloads import write_dumps, write_table
from lodserver.quality.checks import Inspection
from lodserver.quality.findings import write_findings
from lodserver.quality.rules import apply_rules
from lodserver.quality.shapes.reading import Shapes
from lodserver.quality.shapes.validating import DEFAULT_TIMEOUT, apply_shapes
from lodserver.rdf.model.ownership import with_owner
from lodserver.rdf.model.resources import Model
from lodserver.rdf.storage import DiskGraph
from lodserver.site.archive import ReleaseRecord
from lodserver.site.generation import FINDINGS_FILE

_TRIPLES_WORTH_A_PROCESS = 20_000


@dataclass(frozen=True)
class Task:
    """Checking one release, and writing its downloads."""

    graph: Path  # A database of the release's triples.
    folder: Path  # The release's, in the new generation.
    dataset_id: str
    prefix: str  # Of the vocabulary's own IRIs.
    release: ReleaseRecord
    rules: list[Path]
    roles: Mapping[str, str] = field(default_factory=dict)  # Of the publisher's own terms.
    shapes: Shapes | None = None
    shapes_timeout: float = DEFAULT_TIMEOUT

    def run(self) -> dict[str, str]:
        """Does the work. Returns the formats that cannot express the data, each with the reason."""
        with closing(DiskGraph.open(self.graph)) as graph:
            graph.hold_if_small()
            model = with_owner(Model.of(graph, self.roles), self.prefix)
            write_table(self.folder, self.dataset_id, self.release, model, self.prefix)
            findings = Inspection.of(model, self.prefix).findings
            findings += apply_rules(graph, self.rules, self.release.prefixes)
            findings += apply_shapes(graph, self.shapes, self.shapes_timeout)
            write_findings(self.folder / FINDINGS_FILE, findings)
            return write_dumps(self.folder, self.dataset_id, self.release, graph)


@contextmanager
def running(task: Task) -> Iterator[Callable[[], dict[str, str]]]:
    """Starts the task in a second process, and gives a function that waits for its result.

    A small task gets no process, and runs when that function is called.
    """
    if task.release.triples < _TRIPLES_WORTH_A_PROCESS:
        yield task.run
        return
    ours, theirs = socket.socketpair()
    with theirs:
        process = start_python(__name__, [theirs.fileno()])
    with Connection(ours.detach()) as connection:
        try:
            connection.send(task)
            yield partial(_await_result, connection)
        finally:
            stop(process)


def _await_result(connection: Connection) -> dict[str, str]:
    """What the task returned in the other process. Raises what it raised."""
    try:
        outcome: dict[str, str] | Exception = connection.recv()
    except (EOFError, ConnectionError):
        raise LodserverError(
            "The process that checks the release was ended. Free some memory, and try again."
        ) from None
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _work(connection: Connection) -> None:
    try:
        task: Task = connection.recv()
        connection.send(task.run())
    except LodserverError as error:
        # As the base class, since those with arguments of their own cannot be unpickled.
        connection.send(LodserverError(str(error)))
    except Exception as error:
        connection.send(error)
    finally:
        os._exit(0)


def main() -> None:
    """The second process. It runs one task, and ends early if its parent does."""
    gc.disable()  # It makes millions of objects, and no cycles.
    connection = Connection(int(sys.argv[1]))
    threading.Thread(target=_work, args=[connection]).start()
    exit_with_parent(1)
