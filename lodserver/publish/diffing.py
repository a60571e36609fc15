"""Comparing two vocabularies, each given as files or as a release of a site."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lodserver.convert.loading import Loaded, load
from lodserver.errors import UsageError, suggestion
from lodserver.history.comparison import REPORTS, Comparison
from lodserver.history.reports import ReportRow, entries
from lodserver.progress import SILENT, Progress
from lodserver.publish.plan.profiles import profile_of
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import COMMON_PREFIXES, RDF, split_iri
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import nodes
from lodserver.site.archive import read_manifest, statements
from lodserver.site.config import load_settings, with_roles
from lodserver.site.folder import Site


@dataclass(frozen=True)
class SiteRelease:
    """Names a published release. A site with just one dataset needs no `dataset`."""

    site: Site
    version: str
    dataset: str | None = None


# One side of a comparison: a file, several files that form one release, or a release of a site.
Source = str | Path | Sequence[str | Path] | SiteRelease


@dataclass(frozen=True)
class Diff:
    """Two releases in memory, and the changes from the old one to the new."""

    old: Loaded
    new: Loaded
    comparison: Comparison

    @property
    def total(self) -> int:
        """The number of entries in all reports. It is 0 only if the two say the same."""
        return sum(len(changes) for changes in self.comparison.reports.values())

    def reports(self, type_: str = "", language: str = "") -> dict[str, list[ReportRow]]:
        """Each report's entries as plain data, as `lodserver diff --format json` prints them.

        `type_` keeps only resources of one type, which is given as an IRI, a prefixed name or a
        local name. `language` keeps only the changes to texts in that language, and resources are
        then named in it.
        """
        language = conventional_case(language)
        if type_:
            type_ = self._type_named(type_)
        selected = {name: self.comparison.select(name, type_, language) for name in REPORTS}
        return entries(self.comparison, selected, language)

    def _type_named(self, name: str) -> str:
        """The IRI of the type that a person means by `name`."""
        prefixes = COMMON_PREFIXES | self.new.prefixes
        prefix, _, rest = name.partition(":")
        expanded = prefixes.get(prefix, "") + rest
        types = sorted(self._types())
        for type_ in types:
            _, local_name = split_iri(type_)
            if type_ in (name, expanded) or local_name == name:
                return type_
        raise UsageError(f"Neither release has the type {name}. {suggestion(name, types)}")

    def _types(self) -> set[str]:
        """The types that either release uses, and the classes above them."""
        stated: set[str] = set()
        for side in (self.old, self.new):
            for properties in side.graph.values():
                stated.update(nodes(properties, RDF.type))
        types = {Role.CONCEPT, *stated}
        for type_ in stated:
            types.update(self.old.schema.supers(type_), self.new.schema.supers(type_))
        return types


def diff(
    old: Source, new: Source, *, options: ReadOptions | None = None, progress: Progress = SILENT
) -> Diff:
    """Reads both sides into memory, and compares them.

    If either is a release of a site, both are read with the roles that the site's settings give.
    """
    options = options or ReadOptions()
    for source in (new, old):
        if isinstance(source, SiteRelease):
            options = with_roles(options, load_settings(source.site))
    before = _read(old, options, progress)
    after = _read(new, options, progress)
    with progress.step("Comparing"):
        comparison = profile_of(after).compared_with(profile_of(before))
    return Diff(before, after, comparison)


def _read(source: Source, options: ReadOptions, progress: Progress) -> Loaded:
    if isinstance(source, SiteRelease):
        dataset = read_manifest(source.site).dataset(source.dataset)
        release = dataset.release(source.version)
        graph = dict(statements(source.site, release))
        return Loaded(graph, release.prefixes, dataset.namespace_of(release), options.roles)
    if isinstance(source, str | Path):
        source = [source]
    return load([Path(path) for path in source], options, progress)
