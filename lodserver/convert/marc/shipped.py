"""The mapping table and the saved queries that come with the package."""

from collections.abc import Callable
from pathlib import Path

from lodserver.errors import UsageError
from lodserver.rdf.writing.files import replacing

_DATA = Path(__file__).parent.parent / "data" / "marc"
MAPPING = _DATA / "mapping.csv"
STATES = _DATA / "states.csv"
COUNTRIES = _DATA / "countries.csv"
REGIONS = _DATA / "regions.csv"
ROLES = _DATA / "roles.csv"


def write_mapping(path: Path) -> None:
    """Copies the built-in mapping to a new CSV file."""
    if path.suffix.lower() != ".csv":
        raise UsageError(f"The name {path} must end in .csv.")
    if path.exists():
        raise UsageError(f"{path} exists, and may hold your changes. Choose another name.")
    with replacing(path) as stream:
        stream.write(MAPPING.read_text(encoding="utf-8"))


def write_queries(folder: Path, base: str, warn: Callable[[str], None]) -> int:
    """Writes the saved queries for a catalogue under `base`, and returns how many it wrote.

    A file that was edited is kept, with a warning.
    """
    count = 0
    for source in sorted((_DATA / "queries").glob("*.rq")):
        text = source.read_text(encoding="utf-8").replace("{base}", base)
        target = folder / source.name
        if target.exists() and target.read_bytes() != text.encode():
            warn(f"{target} differs, and is kept. Delete it to have it written again.")
            continue
        with replacing(target) as stream:
            stream.write(text)
        count += 1
    return count
