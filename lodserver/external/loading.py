"""Loading a graph into an external store, by the Graph Store Protocol."""

from pathlib import Path

from lodserver.external.connection import Connection
from lodserver.rdf.loading import parts

_PART_BYTES = 8_000_000
_SECONDS_PER_PART = 600
_MAX_REPLY_BYTES = 1_000_000


def replace_graph(connection: Connection, name: str, file: Path) -> None:
    """Sends N-Triples in parts. The first replaces what the store has, and the others add to it."""
    for number, part in enumerate(parts(file, _PART_BYTES)):
        connection.request(
            "PUT" if number == 0 else "POST",
            _SECONDS_PER_PART,
            _MAX_REPLY_BYTES,
            params={"graph": name},
            data=part or b"\n",
            headers={"Content-Type": "text/turtle"},
        )
