"""What is dropped, on its way to being published. It lies outside the site until then."""

import shlex
import shutil
import tempfile
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple
from wsgiref.types import WSGIApplication

from lodserver import api
from lodserver.convert.table.guess.layouts import is_thesaurus_source
from lodserver.errors import LodserverError
from lodserver.progress import Progress
from lodserver.publish.plan.planner import Outcome
from lodserver.publish.preview import Preview
from lodserver.rdf.reading.unpacking import (
    RDF_SUFFIXES,
    RECIPE_ENDING,
    TABLE_SUFFIXES,
    InputFile,
    is_mapping_set_name,
    recipe_name,
)
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.workbench.jobs import Job
from lodserver.workbench.sheets import SheetDraft


class Review(NamedTuple):
    """What publishing would do, and the arguments with which it would."""

    previews: list[Preview]
    arguments: dict[str, Any]


class Draft:
    """The files of one drop, and the corrections to them."""

    def __init__(self, folder: Path, site: Site) -> None:
        self.id = folder.name
        self.files = folder / "files"
        self.sheets: list[SheetDraft] = []
        self.left_out: list[Path] = []  # Spreadsheets that may be no vocabularies.
        self.faults: list[str] = []  # Of spreadsheets that cannot be opened.
        self.corrections: dict[str, str] = {}  # Of the dataset, version, date and namespace.
        self.titles: dict[str, str] = {}  # By dataset.
        self.publishing: Job[list[Outcome]] | None = None
        self._folder = folder
        self._site = site
        self._review: Job[Review] | None = None
        self._trial: Job[WSGIApplication] | None = None

    @property
    def name(self) -> str:
        """The names of what was dropped."""
        return ", ".join(path.name for path in self.paths[:3]) + ", …" * (len(self.paths) > 3)

    @property
    def paths(self) -> list[Path]:
        """The files and folders to publish."""
        paths = sorted(self.files.iterdir())
        return [p for p in paths if p not in self.left_out and not p.name.endswith(RECIPE_ENDING)]

    @property
    def is_published(self) -> bool:
        return bool(self.publishing and self.publishing.result)

    def relative(self, text: object) -> str:
        """A message or a path, with files named as they were dropped."""
        return str(text).replace(f"{self.files}/", "")

    def find_sheets(self) -> None:
        """Opens the spreadsheets. In a folder that has RDF, only those with a recipe are meant."""
        paths = sorted(path for path in self.files.rglob("[!.~]*") if path.is_file())
        files = [InputFile(str(path), path, path) for path in paths]
        has_rdf = any(file.suffix in RDF_SUFFIXES for file in files)
        for file in files:
            if is_mapping_set_name(file.name):
                continue
            is_loose = file.path.parent == self.files and not file.name.endswith(RECIPE_ENDING)
            has_recipe = Path(recipe_name(file.name)).exists()
            is_table = file.suffix in TABLE_SUFFIXES or (file.suffix == ".txt" and has_recipe)
            if is_table and has_rdf and not (is_loose or has_recipe):
                self.left_out.append(file.path)
            elif is_table or (is_loose and file.suffix == ".txt" and is_thesaurus_source(file)):
                self.include(file.path)

    def include(self, path: Path) -> None:
        """Has a spreadsheet published with the rest."""
        self.left_out = [other for other in self.left_out if other != path]
        try:
            self.sheets.append(SheetDraft(path, self._site))
        except LodserverError as error:
            self.faults.append(str(error))

    def leave_out(self, sheet: SheetDraft) -> None:
        """Has the rest published without a spreadsheet."""
        sheet.recipe_file.unlink(missing_ok=True)
        self.sheets.remove(sheet)
        self.left_out.append(sheet.path)

    @property
    def only_sheet(self) -> SheetDraft | None:
        """The spreadsheet, if one is all that was dropped. Then its recipe takes corrections."""
        is_alone = len(self.sheets) == 1 and self.paths == [self.sheets[0].path]
        return self.sheets[0] if is_alone else None

    def _state(self) -> object:
        """All that a review depends on."""
        files = (self._site.manifest_file, self._site.config_file)
        stamps = [file.exists() and file.stat().st_mtime_ns for file in files]
        return repr([[sheet.document for sheet in self.sheets], self.corrections, stamps])

    def review(self) -> Job[Review]:
        """The review of the draft as it is now."""
        if not self._review or self._review.key != self._state():
            self._review = Job(self._make_review, self._state())
        return self._review

    def _make_review(self, progress: Progress) -> Review:
        arguments: dict[str, Any] = dict(self.corrections)
        arguments["options"] = api.ReadOptions(arguments.pop("namespace", None))
        try:
            previews = api.preview(self._site.root, self.paths, progress=progress, **arguments)
        except LodserverError as error:
            # A second release of one day, with no version, is named as nightly ones are.
            if "version" in arguments or date.today().isoformat() not in str(error):
                raise
            arguments["if_changed"] = True
            previews = api.preview(self._site.root, self.paths, progress=progress, **arguments)
        return Review(previews, arguments)

    def publish(self, review: Review) -> None:
        """Starts to publish as the review says."""
        self.publishing = Job(lambda progress: self._publish(self._site, review, progress), review)

    def _publish(self, site: Site, review: Review, progress: Progress) -> list[Outcome]:
        outcomes = api.publish(site.root, self.paths, progress=progress, **review.arguments)
        titles = {id_: self.titles[id_] for id_ in self.titles.keys() & _ids_of(outcomes)}
        api.configure(site.root, {("datasets", id_, "title"): titles[id_] for id_ in titles})
        return outcomes

    def trial(self, review: Review) -> Job[WSGIApplication]:
        """A copy of the site in which the draft is published."""
        key = (self._state(), repr(self.titles))
        if not self._trial or self._trial.key != key:
            self._trial = Job(lambda progress: self._make_trial(review, progress), key)
        return self._trial

    def _make_trial(self, review: Review, progress: Progress) -> WSGIApplication:
        site, copy = self._site, Site(Path(tempfile.mkdtemp(dir=self._folder)))
        with progress.step("Copying the site"):
            for part in _parts_of(site):
                target = copy.root / part.relative_to(site.root)
                if part.is_dir():
                    shutil.copytree(part, target)
                elif part.exists():
                    shutil.copyfile(part, target)
        # The copy has an address of its own, and must not load anything into the real stores.
        stores = [("datasets", id_, "graph_store") for id_ in load_settings(site).datasets]
        api.configure(copy.root, dict.fromkeys([("base_url",), *stores], ""))
        self._publish(copy, review, progress)
        return api.create_app(copy.root)

    def command(self, review: Review) -> str:
        """The command line that publishes the same."""
        words = [f"./{p.name}" if p.name.startswith("-") else p.name for p in self.paths]
        for name, value in self.corrections.items():
            words += [f"--{name}", value]
        if review.arguments.get("if_changed"):
            words.append("--if-changed")
        return self._site.command(f"publish {shlex.join(words)}")


def _ids_of(outcomes: list[Outcome]) -> set[str]:
    return {outcome.dataset.id for outcome in outcomes}


def _parts_of(site: Site) -> list[Path]:
    """What a site is served from. Its folder may hold other things too."""
    own = [site.queries, site.rules, site.shapes, site.static, site.templates, site.translations]
    return [site.config_file, *own, site.archive, site.generations]
