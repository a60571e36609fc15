"""The sample behind `lodserver demo`."""

from pathlib import Path

RELEASES = sorted(Path(__file__).parent.glob("garden-*.ttl"))
COLLECTION = Path(__file__).parent / "library.ttl"
