"""The sample behind `lodserver demo`. It is made up, and was written by a language model."""

from pathlib import Path

RELEASES = sorted(Path(__file__).parent.glob("garden-*.ttl"))
COLLECTION = Path(__file__).parent / "library.ttl"
