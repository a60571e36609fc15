"""What a person may tell the reader, and the limits that it keeps."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lodserver.errors import UsageError
from lodserver.rdf.terms import is_iri

MAX_NESTING = 200
MAX_ENTITY_LENGTH = 10_000
MAX_ENTITY_GROWTH = 20  # Times the file's size, on top of one megabyte.
MAX_COMPRESSION_RATIO = 200  # Times the packed size, on top of the allowance.
UNPACKED_ALLOWANCE = 50_000_000
MAX_COMPRESSION_DEPTH = 3
MAX_ZIP_MEMBERS = 100_000
MAX_CELL_LENGTH = 1_000_000
MAX_SHEET_ROWS = 1_048_576  # As in Excel.
MAX_SHEET_CELLS = 20_000_000
MAX_TITLE_ROWS = 30


@dataclass(frozen=True)
class ReadOptions:
    """How to read files, as the command line and the settings say."""

    namespace: str | None = None  # Also the base of relative IRIs.
    encoding: str | None = None
    strict: bool = False
    contexts: Mapping[str, Path] = field(default_factory=dict)  # JSON-LD context URL to file.
    roles: Mapping[str, str] = field(default_factory=dict)  # Of the publisher's own terms.

    def __post_init__(self) -> None:
        if self.namespace is None:
            return
        if not is_iri(self.namespace) or "#" in self.namespace[:-1]:
            raise UsageError(
                f"'{self.namespace}' cannot be a namespace. "
                "Give a full IRI, such as https://example.org/terms/."
            )

    @property
    def base(self) -> str | None:
        """The base of relative IRIs: the namespace, with a closing separator."""
        if self.namespace is None or self.namespace.endswith(("/", "#", ":")):
            return self.namespace
        return f"{self.namespace}/"
