"""Changing a site, and comparing two releases."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

from lodserver.api.arguments import LOGGED, AnyPath, Source, files_of
from lodserver.api.reading import Release
from lodserver.progress import Progress
from lodserver.publish import diffing, operations
from lodserver.publish import preview as previews
from lodserver.publish.diffing import Diff, SiteRelease
from lodserver.publish.plan.planner import Outcome
from lodserver.publish.preview import Preview
from lodserver.rdf.reading.options import ReadOptions
from lodserver.site.editing import Changes, change_settings
from lodserver.site.folder import Site


def publish(
    site: AnyPath,
    source: Source,
    *,
    dataset: str | None = None,
    version: str | None = None,
    date: str | None = None,
    if_changed: bool = False,
    skip_faulty: bool = False,
    from_git: str | None = None,
    options: ReadOptions | None = None,
    progress: Progress = LOGGED,
) -> list[Outcome]:
    """Adds files or a graph to the site in that folder, and returns what became of each release.

    The site is created if need be. It is changed all at once, or not at all.
    """
    with files_of(source) as files:
        return operations.publish(
            Site(Path(site)),
            files,
            dataset=dataset,
            version=version,
            date=date,
            options=options,
            progress=progress,
            if_changed=if_changed,
            skip_faulty=skip_faulty,
            from_git=from_git,
        )


def preview(
    site: AnyPath, source: Source, *, progress: Progress = LOGGED, **given: Any
) -> list[Preview]:
    """What `publish` would do with the same arguments. Nothing is written."""
    with files_of(source) as files:
        return previews.preview(Site(Path(site)), files, progress=progress, **given)


def withdraw(
    site: AnyPath, version: str, *, dataset: str | None = None, progress: Progress = LOGGED
) -> Outcome:
    """Stops serving a release. Its files stay in the archive."""
    return operations.withdraw(Site(Path(site)), version, dataset, progress)


def configure(site: AnyPath, changes: Changes) -> None:
    """Changes settings in the site's lodserver.toml, and keeps its comments."""
    change_settings(Site(Path(site)), changes)


def diff(
    old: "Source | Release | SiteRelease",
    new: "Source | Release | SiteRelease",
    *,
    options: ReadOptions | None = None,
    progress: Progress = LOGGED,
) -> Diff:
    """The changes from one vocabulary to another. Each is files, a graph or a site's release."""
    with ExitStack() as stack:
        sides: list[diffing.Source] = []
        for side in (old, new):
            if isinstance(side, Release):
                sides.append(SiteRelease(Site(side.site), side.version, side.dataset))
            elif isinstance(side, SiteRelease):
                sides.append(side)
            else:
                sides.append(stack.enter_context(files_of(side)))
        before, after = sides
        return diffing.diff(before, after, options=options, progress=progress)
