"""Where things are in a site's folder."""

import shlex
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Site:
    root: Path

    def command(self, arguments: str) -> str:
        """A command line for this site, to put into a message."""
        return f"lodserver {arguments} --site {shlex.quote(str(self.root))}"

    @property
    def queries(self) -> Path:
        return self.root / "queries"

    @property
    def config_file(self) -> Path:
        return self.root / "lodserver.toml"

    @property
    def rules(self) -> Path:
        return self.root / "rules"

    @property
    def shapes(self) -> Path:
        return self.root / "shapes"

    @property
    def static(self) -> Path:
        return self.root / "static"

    @property
    def templates(self) -> Path:
        return self.root / "templates"

    @property
    def translations(self) -> Path:
        return self.root / "translations"

    @property
    def data(self) -> Path:
        return self.root / "data"

    @property
    def archive(self) -> Path:
        return self.data / "archive"

    @property
    def manifest_file(self) -> Path:
        return self.archive / "manifest.json"

    @property
    def generations(self) -> Path:
        return self.data / "generations"

    @property
    def prepared(self) -> Path:
        return self.data / "prepared"

    @property
    def work(self) -> Path:
        return self.data / "work"
