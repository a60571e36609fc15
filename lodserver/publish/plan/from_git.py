"""Planning a release for each state that files have had in git."""

import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from pathlib import Path

from lodserver.errors import LodserverError
from lodserver.progress import Progress
from lodserver.publish.plan.candidates import Candidate, CandidateReader
from lodserver.publish.plan.options import PublishOptions
from lodserver.publish.plan.planner import Outcome, Planner
from lodserver.publish.plan.versioning import stated_version
from lodserver.publish.repository import Repository, State
from lodserver.rdf.reading.options import ReadOptions
from lodserver.site.archive import DatasetRecord
from lodserver.site.versions import as_name, declared_date, is_version


@dataclass
class _History:
    """What the states so far have made of one dataset.

    Names follow from this alone, so a later run gives the same ones, with or without the site.
    """

    digest: str = ""
    stated_versions: set[str] = field(default_factory=set)
    stated_days: set[str] = field(default_factory=set)
    versions: list[str] = field(default_factory=list)
    sources: set[str] = field(default_factory=set)  # Of the versions: "data", "tag" or "day".

    def next_version(self, state: State, candidate: Candidate) -> str:
        """The data's version if it is a new one, or else the tag's, or else the day."""
        stated = stated_version(candidate.about, candidate.root)
        offers = {}
        if state.tag and stated and stated.version not in self.stated_versions:
            offers["data"] = stated.version
            self.stated_versions.add(stated.version)
        offers["tag"] = as_name(re.sub(r"^(.*[/_-])?[vV](?=\d)|^.*/", "", state.tag))
        same_day = [version for version in self.versions if version.startswith(state.day)]
        offers["day"] = f"{state.day}.{len(same_day) + 1}" if same_day else state.day
        taken = {version.lower() for version in self.versions}
        source = next(
            source
            for source, version in offers.items()
            if source == "day" or (is_version(version) and version.lower() not in taken)
        )
        self.sources.add(source)
        self.versions.append(offers[source])
        return offers[source]

    def next_day(self, state: State, candidate: Candidate) -> str:
        """The header's date if it is a new one, and else that of the tag or commit."""
        day = declared_date(candidate.about)
        if not day or day in self.stated_days:
            return state.day
        self.stated_days.add(day)
        return day


class _Relabelled(Progress):
    """Passes on each warning once, with a file named as the repository has it."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._said: set[str] = set()
        self.folder = Path()
        self.state = ""

    def relabelled(self, text: object) -> str:
        """The text with the tag or commit in the place of the folder that its files were put in."""
        return re.sub(f"{re.escape(str(self.folder))}/?", lambda _: f"{self.state}:", str(text))

    def warn(self, message: str) -> None:
        general = message.replace(str(self.folder), "")
        if general not in self._said:
            self._said.add(general)
            self._progress.warn(self.relabelled(message))


class HistoryPlanner:
    """Enters the releases that the states of a repository make."""

    def __init__(
        self, planner: Planner, given: PublishOptions, reading: ReadOptions, progress: Progress
    ) -> None:
        self._planner = planner
        self._given = given
        self._reading = reading
        self._progress = progress
        self._told = _Relabelled(progress)
        self._histories: dict[str, _History] = defaultdict(_History)

    def plan(
        self, repository: Repository, kind: str, scratch: Path, stack: ExitStack
    ) -> Iterator[tuple[Candidate, Outcome]]:
        """Each release with its candidate, oldest first. `stack` is to close what was read."""
        states = repository.states(kind)
        for state in self._progress.track(states, "Reading the history"):
            folder = Path(tempfile.mkdtemp(dir=scratch))
            self._told.folder, self._told.state = folder, state.name
            reader = stack.enter_context(
                closing(CandidateReader(scratch, self._reading, self._told))
            )
            for candidate in self._read(
                reader, repository.write(state, folder), state is states[-1]
            ):
                outcome = self._enter(candidate, state)
                if outcome:
                    candidate.let_go_of_memory()
                    yield candidate, replace(outcome, source=self._told.relabelled(candidate.name))
                if not outcome or outcome.status != "published":
                    candidate.graph.close()

    def _read(self, reader: CandidateReader, paths: list[Path], is_newest: bool) -> list[Candidate]:
        is_named = bool(self._given.dataset or self._given.namespace)
        try:
            candidates = reader.releases(paths, None, lambda _groups: is_named)
        except LodserverError as error:
            reader.faults.append(error)
            candidates = []
        faults = self._told.relabelled("\n".join(map(str, reader.faults)))
        if not faults:
            return candidates
        if is_newest and not self._given.skip_faulty:
            raise LodserverError(f"{faults}\nCorrect that, or add --skip-faulty to pass it over.")
        self._progress.warn(f"Passed over {self._told.state}, which cannot be read: {faults}")
        return []

    def _enter(self, candidate: Candidate, state: State) -> Outcome | None:
        match = self._planner.match(candidate, self._given)
        dataset, history = match.dataset, self._histories[match.dataset.id]
        if candidate.digest == history.digest:
            return None
        history.digest = candidate.digest
        version, day = history.next_version(state, candidate), history.next_day(state, candidate)
        if any(release.withdrawn and release.version == version for release in dataset.releases):
            return None
        try:
            options = replace(self._given, version=version, date=day)
            outcome = self._planner.plan_in(match, candidate, options)
        except LodserverError as error:
            raise LodserverError(self._told.relabelled(error)) from None
        if len(history.sources) > 1:
            _put_in_order_of(history, dataset)
        return outcome


def _put_in_order_of(history: _History, dataset: DatasetRecord) -> None:
    """Orders releases as the repository has them, since their versions cannot be compared."""
    in_order = (version for version in history.versions if version in dataset.order)
    dataset.order = [next(in_order) if one in history.versions else one for one in dataset.order]
