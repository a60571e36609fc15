"""What the server asks of a query process, and what can go wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lodserver.errors import LodserverError
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.terms import Term

READ_ONLY = (
    "This endpoint is read-only. To change the data, run 'lodserver publish' with a new release."
)


class QueryError(LodserverError):
    """A query that is refused or fails, with the HTTP status that says so."""

    def __init__(self, status: int, message: str, retry_after: int = 0, detail: str = "") -> None:
        """`detail` is for the server's log."""
        super().__init__(status, message, retry_after, detail)
        self.detail = detail
        self.status = status
        self.message = message
        self.retry_after = retry_after

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Remote:
    """An external store that answers instead of the embedded one."""

    dataset_id: str
    url: str
    rewriting: Rewriting
    row_cap: int


@dataclass(frozen=True)
class Scope:
    """What an endpoint offers."""

    base: str
    default_graphs: Sequence[str]  # No triple is in two of them, unless `may_overlap`.
    named_graphs: Sequence[str]
    prefixes: Mapping[str, str]
    may_overlap: bool = False
    remote: Remote | None = None  # There the graph "" is the store's own default graph.


@dataclass(frozen=True)
class Job:
    text: str
    scope: Scope
    # The query's form is not known yet, so a format is named for each kind of result.
    table_format: str | None
    graph_format: str | None
    timeout: float
    # The protocol's default and named graphs, if the request gave any.
    dataset: tuple[Sequence[str], Sequence[str]] | None = None
    parameters: Mapping[str, Term] = field(default_factory=dict)
    stylesheet: str = ""
    callback: str = ""
