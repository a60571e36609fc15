"""Validating a graph against shapes, in a process that is killed when its time is up."""

import pickle
import tempfile
import time
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import IO

from lodserver.errors import InputError, LodserverError
from lodserver.processes import start_python, stop
from lodserver.quality.findings import Finding
from lodserver.quality.shapes.alternatives import with_alternatives_apart
from lodserver.quality.shapes.reading import Shapes
from lodserver.quality.shapes.results import Failure, Job, QueryBegun, Report
from lodserver.quality.shapes.wording import findings_in
from lodserver.rdf.terms import Graph

DEFAULT_TIMEOUT = 300
_LONGEST_TIMEOUT = 7 * 24 * 3600  # The system's timers cannot count much further.
_WORKER = "lodserver.quality.shapes.worker"


def apply_shapes(
    graph: Graph, shapes: Shapes | None, timeout: float = DEFAULT_TIMEOUT
) -> list[Finding]:
    """The findings of the shapes in a graph.

    Raises InputError if the shapes are faulty, or take more than `timeout` seconds.
    """
    if shapes is None:
        return []
    shapes = with_alternatives_apart(shapes)
    timeout = min(timeout, _LONGEST_TIMEOUT)
    ours, theirs = Pipe(duplex=False)
    with ours, theirs, tempfile.TemporaryFile(prefix="lodserver-") as job_file:
        _write_job(job_file, Job(shapes.graph, shapes.prefixes, timeout), graph)
        process = start_python(_WORKER, [job_file.fileno(), theirs.fileno()])
        try:
            theirs.close()  # So that the pipe ends when the process does.
            report = _await_report(ours, shapes, timeout)
        finally:
            stop(process)
    return findings_in(report, shapes)


def _write_job(file: IO[bytes], job: Job, graph: Graph) -> None:
    pickle.dump(job, file)
    for resource in graph.items():
        pickle.dump(resource, file)
    pickle.dump(None, file)
    file.seek(0)


def _await_report(connection: Connection, shapes: Shapes, timeout: float) -> Report:
    deadline = time.monotonic() + timeout
    last_query = ""
    while time.monotonic() < deadline and connection.poll(deadline - time.monotonic()):
        try:
            message: Report | Failure | QueryBegun = connection.recv()
        except (EOFError, OSError):
            raise LodserverError(
                "The process that checks the shapes was ended. Free some memory, and try again."
            ) from None
        if isinstance(message, Report):
            return message
        if isinstance(message, Failure):
            raise _faulty(shapes, message)
        last_query = message.node
    raise _too_slow(shapes, timeout, last_query)


def _faulty(shapes: Shapes, failure: Failure) -> InputError:
    subject = "the shapes"
    if failure.node:
        subject = f"the query of the shape {shapes.name_of(failure.node)}"
    problem = f"{subject} cannot run: {failure.cause}. Correct the file."
    return InputError(shapes.file_of(failure.node), problem)


def _too_slow(shapes: Shapes, timeout: float, last_query: str) -> InputError:
    problem = f"checking the shapes was stopped at its time limit of {timeout:g} s. "
    if last_query:
        problem += f"The last query begun was that of the shape {shapes.name_of(last_query)}. "
    problem += (
        "Simplify the shapes, or allow more time: with --shapes-timeout for 'check', "
        "and with the setting shapes.timeout for a site."
    )
    return InputError(shapes.file_of(), problem)
