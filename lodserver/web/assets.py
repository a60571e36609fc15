"""The style sheets and scripts that ship in the package."""

from functools import cache
from hashlib import sha256
from pathlib import Path

FOLDER = Path(__file__).parent / "static"
MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


@cache
def asset_names() -> frozenset[str]:
    return frozenset(p.relative_to(FOLDER).as_posix() for p in FOLDER.rglob("*") if p.is_file())


@cache
def fingerprint(name: str) -> str:
    """Changes with the file, so that browsers may keep it for good."""
    return sha256((FOLDER / name).read_bytes()).hexdigest()[:8]
