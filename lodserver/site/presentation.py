"""How the settings change what is served of a dataset. The archive keeps what was published."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any

from lodserver.rdf.rewriting import Rewriting, Rule
from lodserver.rdf.storage import Sorter
from lodserver.rdf.terms import Statements, triples_of
from lodserver.site import archive
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.folder import Site
from lodserver.site.paths import graph_base, namespace_base
from lodserver.site.settings import DatasetSettings, Settings

_AT_A_BOUNDARY = "([/#].*)?"


@dataclass(frozen=True)
class Presentation:
    namespace: str
    version_base: str
    rewriting: Rewriting = field(default_factory=Rewriting)
    roles: Mapping[str, str] = field(default_factory=dict)  # Properties that act as standard ones.
    root: str = ""  # The header that the settings name, instead of the one that was detected.

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Presentation":
        rules = tuple(Rule(**rule) for rule in data["rewriting"]["rules"])
        namespace, version_base = data["namespace"], data["version_base"]
        return cls(namespace, version_base, Rewriting(rules), data["roles"], data["root"])

    @property
    def key(self) -> str:
        """Empty if nothing is changed."""
        changes = self.rewriting or self.roles or self.root
        return sha256(repr(self).encode()).hexdigest()[:12] if changes else ""

    def of(self, dataset: DatasetRecord) -> DatasetRecord:
        if not self.key:
            return dataset
        releases: list[ReleaseRecord] = []
        for release in dataset.releases:
            changed: dict[str, Any] = {
                "namespace": self.rewriting.public(release.namespace),
                "digest": release.digest + self.key,
                "root": self.root or self.rewriting.public(release.root),
                "prefixes": self.prefixes(release.prefixes),
            }
            releases.append(PresentedRelease(**vars(release) | changed, presentation=self))
        return DatasetRecord(dataset.id, self.namespace, self.version_base, releases, dataset.order)

    def prefixes(self, prefixes: Mapping[str, str]) -> dict[str, str]:
        return {name: self.rewriting.public(iri) for name, iri in prefixes.items()}


@dataclass(kw_only=True)
class PresentedRelease(ReleaseRecord):
    presentation: Presentation

    @property
    def built_name(self) -> str:
        return f"{self.folder}-{self.presentation.key}"


def presentations(
    datasets: Sequence[DatasetRecord], settings: Settings, external: bool = False
) -> dict[str, Presentation]:
    """Of the archived datasets, or else of those in an external store.

    Every dataset's rule holds in all of them, so that links between them stay whole.
    """
    known = {dataset.id: dataset for dataset in [*datasets, *external_records(datasets, settings)]}
    rules = {
        id_: rule
        for id_, dataset in known.items()
        if (rule := _rule(dataset.namespace, settings.dataset(id_)))
    }
    found: dict[str, Presentation] = {}
    for id_, dataset in known.items():
        namespace, version_base = dataset.namespace, dataset.version_base
        if settings.dataset(id_).endpoint and not external:
            # The store gets the data as published, and it is rewritten as it is read from there.
            found[id_] = Presentation(namespace, version_base)
            continue
        if (own := rules.get(id_)) and namespace.startswith(own.source):
            namespace = own.target + namespace[len(own.source) :]
            version_base = f"{namespace_base(namespace)}/version"
            if any(other.version_base == version_base for other in found.values()):
                version_base = f"{namespace_base(namespace)}/{id_}/version"
        rewriting = Rewriting(tuple(sorted(rules.values(), key=lambda rule: rule is not own)))
        roles = {rewriting.public(term): role for term, role in settings.roles_in(id_).items()}
        root = rewriting.public(settings.dataset(id_).main_scheme)
        found[id_] = Presentation(namespace, version_base, rewriting, roles, root)
    return found


def presented(datasets: Sequence[DatasetRecord], settings: Settings) -> list[DatasetRecord]:
    by_id = presentations(datasets, settings)
    return [by_id[dataset.id].of(dataset) for dataset in datasets]


def served_releases(dataset: DatasetRecord, settings: Settings) -> list[ReleaseRecord]:
    """The published releases, oldest first, with the order and dates that the settings give."""
    own = settings.dataset(dataset.id)
    return [dated(release, own) for release in dataset.published(own.order)]


def dated(release: ReleaseRecord, settings: DatasetSettings) -> ReleaseRecord:
    """The release with its corrected date, if the settings have one."""
    if release.version not in settings.dates:
        return release
    return replace(release, date=settings.dates[release.version], date_stated=True)


def external_records(archived: Sequence[DatasetRecord], settings: Settings) -> list[DatasetRecord]:
    """The datasets that are read from an endpoint, without their releases."""
    known = {dataset.id: dataset for dataset in archived}
    return [
        DatasetRecord(id_, known[id_].namespace, known[id_].version_base)
        if id_ in known
        else DatasetRecord(id_, own.namespace, f"{graph_base(own.namespace)}version")
        for id_, own in settings.datasets.items()
        if own.endpoint
    ]


def _rule(namespace: str, settings: DatasetSettings) -> Rule | None:
    source, target = settings.rewrite_from, settings.rewrite_to
    if not target:
        return None
    if source or settings.pubby_urls:
        return Rule(source or namespace, target, settings.rewrite_pattern, settings.pubby_urls)
    if namespace.endswith(":"):
        return Rule(namespace, f"{namespace_base(target)}/", settings.rewrite_pattern)
    pattern = settings.rewrite_pattern and f"[/#](?:{settings.rewrite_pattern})"
    return Rule(namespace_base(namespace), namespace_base(target), pattern or _AT_A_BOUNDARY)


def statements(site: Site, release: ReleaseRecord) -> Statements:
    """As they are served, in the order of `Sorter`."""
    archived = archive.statements(site, release)
    if isinstance(release, PresentedRelease) and release.presentation.rewriting:
        with closing(Sorter()) as sorter:
            sorter.add(release.presentation.rewriting.triples(triples_of(archived)))
            yield from sorter.statements()
    else:
        yield from archived
