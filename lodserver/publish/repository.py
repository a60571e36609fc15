"""The states that some files have had in a git repository."""

import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from lodserver.errors import InputError, LodserverError
from lodserver.rdf.reading.unpacking import RECIPE_ENDING, is_data_name, recipe_name
from lodserver.site.versions import natural_key

_FILE_MODES = ("100644", "100755")


@dataclass
class State:
    """The files at one tag or commit."""

    commit: str
    day: str
    tag: str = ""
    files: dict[str, str] = field(default_factory=dict)  # Git's id for each, by its present name.

    @property
    def name(self) -> str:
        """What messages call it."""
        return self.tag or self.commit[:10]


def git(folder: Path, *arguments: str) -> bytes:
    """What a git command prints. Raises a `LodserverError` with its message if it fails."""
    try:
        done = subprocess.run(["git", "-C", str(folder), *arguments], capture_output=True)
    except FileNotFoundError:
        raise LodserverError("This needs the program git. Install it.") from None
    if done.returncode:
        raise LodserverError(
            f"git says of {folder}: {done.stderr.decode(errors='replace').strip()}"
        )
    return done.stdout


class Repository:
    """The repository that holds some files and folders."""

    def __init__(self, paths: Sequence[Path]) -> None:
        for path in paths:
            if not path.exists():
                raise InputError(str(path), "there is no such file. Check its name and folder.")
        first = paths[0].resolve()
        self.root = first if first.is_dir() else first.parent
        self.root = Path(self._text("rev-parse", "--show-toplevel").rstrip("\n")).resolve()
        if self._text("rev-parse", "--is-shallow-repository").strip() == "true":
            raise LodserverError(
                "This clone is shallow, so earlier releases would be missing. Run 'git fetch "
                "--unshallow --tags'. In a workflow, set fetch-depth: 0 (GitHub) or GIT_DEPTH: 0 "
                "(GitLab)."
            )
        self.names = [self._name_of(path) for path in paths]
        self._later_names = self._renames()

    def _text(self, *arguments: str) -> str:
        return git(self.root, *arguments).decode(errors="surrogateescape")

    def _name_of(self, path: Path) -> str:
        if not path.resolve().is_relative_to(self.root):
            raise InputError(str(path), f"it is not in {self.root}. Name files of one repository.")
        return path.resolve().relative_to(self.root).as_posix()

    def _renames(self) -> dict[str, list[str]]:
        """For each name that a file once had, the names that it had afterwards, the last first."""
        options = ("-M", "-l0", "--diff-filter=R", "--name-status", "-z", "--format=")
        fields = self._text("log", "--topo-order", "--no-show-signature", *options).split("\0")
        later: dict[str, list[str]] = {}
        for old, new in zip(fields[1::3], fields[2::3], strict=False):  # The newest first.
            later.setdefault(old, [*later.get(new, ()), new])
        return later

    def states(self, kind: str) -> list[State]:
        """The "tags" or "commits" in which the files differ from those before, oldest first."""
        states = list(self._tags() if kind == "tags" else self._commits())
        if not states:
            raise LodserverError(
                "The repository has no tags. Tag a release with 'git tag v1.0', fetch them with "
                "'git fetch --tags', or use --from-git commits."
            )
        for state in states:
            state.files = self._files_at(state.commit)
        self._lend_recipes(states)
        changed: list[State] = []
        for state in states:
            if state.files and (not changed or state.files != changed[-1].files):
                changed.append(state)
        if not changed:
            named = ", ".join(self.names)
            raise LodserverError(f"None of the {kind} has data in {named}. Commit the files.")
        return changed

    def _tags(self) -> Iterator[State]:
        commits = self._text("rev-list", "--tags", "--date-order", "--reverse").split()
        positions = {commit: position for position, commit in enumerate(commits)}
        fields = "%(refname:strip=2) %(creatordate:short) %(objectname) %(*objectname)"
        found = []
        for line in self._text("for-each-ref", f"--format={fields}", "refs/tags").splitlines():
            tag, day, *ids = line.split(" ")
            found += [State(commit, day, tag) for commit in ids if commit in positions]
        yield from sorted(
            found, key=lambda state: (positions[state.commit], natural_key(state.tag))
        )

    def _commits(self) -> Iterator[State]:
        options = ("--first-parent", "--reverse", "--no-show-signature", "--format=%H %cs")
        for line in self._text("log", *options).splitlines():
            commit, day = line.split()
            yield State(commit, day)

    def _files_at(self, commit: str) -> dict[str, str]:
        """The files that are meant, each under the name that it has today."""
        tree = {}
        for entry in filter(None, self._text("ls-tree", "-r", "-z", commit).split("\0")):
            about, _, name = entry.partition("\t")
            mode, _, blob = about.split()
            if mode in _FILE_MODES and ".." not in name.split("/"):
                tree[name] = blob
        files = {}
        for name in tree:
            later = [one for one in self._later_names.get(name, ()) if one not in tree]
            present = next(filter(self._is_meant, [*later, name]), None)
            if name.endswith(".txt") and recipe_name(name) in tree and self._is_in_folder(name):
                present = name
            if present:
                files[present] = tree[name]
                if recipe_name(name) in tree and not name.endswith(RECIPE_ENDING):
                    files[recipe_name(present)] = tree[recipe_name(name)]
        return files

    def _is_meant(self, name: str) -> bool:
        return name in self.names or (self._is_in_folder(name) and is_data_name(name))

    def _is_in_folder(self, name: str) -> bool:
        return any(PurePosixPath(name).is_relative_to(folder) for folder in self.names)

    def _lend_recipes(self, states: list[State]) -> None:
        """Gives a table that had no recipe yet the first one that it got."""
        later = self._files_at("HEAD")
        for state in reversed(states):
            for recipe in set(map(recipe_name, state.files)) & later.keys():
                state.files.setdefault(recipe, later[recipe])
            later |= state.files

    def write(self, state: State, folder: Path) -> list[Path]:
        """Writes the files of a state, and returns what stands there for the paths."""
        for name, blob in state.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(git(self.root, "cat-file", "blob", blob))
        return [folder / name for name in self.names if (folder / name).exists()]
