"""How the settings change what is served of a dataset. The archive keeps what was published."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any

from lodserver.rdf.namespaces import namespace_base
from lodserver.rdf.rewriting import Rewriting, Rule
from lodserver.rdf.storage import Sorter
from lodserver.rdf.terms import Statements, triples_of
from lodserver.site import archive
from lodserver.site.archive import DatasetRecord, Manifest, ReleaseRecord
from lodserver.site.folder import Site
from lodserver.site.paths import graph_base, mounts
from lodserver.site.settings import DatasetSettings, Settings

# The rest of an IRI that is in a namespace, and does not merely start with the same letters.
_AT_A_BOUNDARY = "([/#].*)?"


@dataclass(frozen=True)
class Presentation:
    """How one dataset is served: its public namespace, and what the settings change in it."""

    namespace: str
    version_base: str
    rewriting: Rewriting = field(default_factory=Rewriting)
    roles: Mapping[str, str] = field(default_factory=dict)  # Properties that act as standard ones.
    root: str = ""  # The header that the settings name, instead of the one that was detected.

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Presentation":
        """The presentation that a generation's contents.json records."""
        rules = tuple(Rule(**rule) for rule in data["rewriting"]["rules"])
        rewriting = Rewriting(rules)
        return cls(data["namespace"], data["version_base"], rewriting, data["roles"], data["root"])

    @property
    def key(self) -> str:
        """A short digest that tells this presentation from others, or "" if it changes nothing."""
        if not (self.rewriting or self.roles or self.root):
            return ""
        return sha256(repr(self).encode()).hexdigest()[:12]

    def of(self, dataset: DatasetRecord) -> DatasetRecord:
        """The record of an archived dataset as it is served."""
        if not self.key:
            return dataset
        releases = [self._of_release(release) for release in dataset.releases]
        return DatasetRecord(dataset.id, self.namespace, self.version_base, releases, dataset.order)

    def _of_release(self, release: ReleaseRecord) -> ReleaseRecord:
        changed: dict[str, Any] = {
            "namespace": self.rewriting.public(release.namespace),
            "digest": release.digest + self.key,
            "root": self.root or self.rewriting.public(release.root),
            "prefixes": self.prefixes(release.prefixes),
        }
        values = vars(release) | changed
        return PresentedRelease(**values, presentation=self)

    def prefixes(self, prefixes: Mapping[str, str]) -> dict[str, str]:
        """The same prefixes, for the namespaces as they are served."""
        return {name: self.rewriting.public(iri) for name, iri in prefixes.items()}


@dataclass(kw_only=True)
class PresentedRelease(ReleaseRecord):
    """The record of a release that the settings change."""

    presentation: Presentation

    @property
    def built_name(self) -> str:
        """The name of its folder in a generation, which differs with the presentation."""
        return f"{self.folder}-{self.presentation.key}"


def presentations(
    datasets: Sequence[DatasetRecord], settings: Settings, external: bool = False
) -> dict[str, Presentation]:
    """The presentation of each dataset, archived or in an external store, by its id.

    One with an endpoint is left as published, unless `external` asks how it is read from there.
    Every dataset's rule holds in all of them, so that links between them stay whole.
    """
    known = {dataset.id: dataset for dataset in [*datasets, *external_records(datasets, settings)]}
    rules = _rules(known, settings)
    found: dict[str, Presentation] = {}
    for id_, dataset in known.items():
        namespace = dataset.namespace
        version_base = dataset.version_base
        if settings.dataset(id_).endpoint and not external:
            # The store gets the data as published, and it is rewritten as it is read from there.
            found[id_] = Presentation(namespace, version_base)
            continue
        own_rule = rules.get(id_)
        if own_rule and namespace.startswith(own_rule.source):
            namespace = own_rule.target + namespace.removeprefix(own_rule.source)
            version_base = f"{namespace_base(namespace)}/version"
            if any(other.version_base == version_base for other in found.values()):
                version_base = f"{namespace_base(namespace)}/{id_}/version"
        own_first = sorted(rules.values(), key=lambda rule: rule is not own_rule)
        rewriting = Rewriting(tuple(own_first))
        roles = {rewriting.public(term): role for term, role in settings.roles_in(id_).items()}
        root = rewriting.public(settings.dataset(id_).main_scheme)
        found[id_] = Presentation(namespace, version_base, rewriting, roles, root)
    return found


def presented(datasets: Sequence[DatasetRecord], settings: Settings) -> list[DatasetRecord]:
    """The records of the archived datasets as they are served under these settings."""
    by_id = presentations(datasets, settings)
    return [by_id[dataset.id].of(dataset) for dataset in datasets]


def served_releases(dataset: DatasetRecord, settings: Settings) -> list[ReleaseRecord]:
    """The published releases, oldest first, with the order and dates that the settings give."""
    own = settings.dataset(dataset.id)
    return [dated(release, own) for release in dataset.published(own.order)]


def address_of(manifest: Manifest, settings: Settings, id_: str, version: str) -> str:
    """Where a release is served: at its dataset's own address, if it is the latest."""
    datasets = presented(manifest.datasets, settings)
    dataset = next(record for record in datasets if record.id == id_)
    origin = (settings.base_url or "http://127.0.0.1:8000").rstrip("/")
    address = origin + mounts(datasets, settings).get(id_, "")
    latest = [release.version for release in served_releases(dataset, settings)[-1:]]
    return address if latest == [version] else f"{address}/version/{version}"


def dated(release: ReleaseRecord, settings: DatasetSettings) -> ReleaseRecord:
    """The release with its corrected date, if the settings have one."""
    if release.version not in settings.dates:
        return release
    return replace(release, date=settings.dates[release.version], date_stated=True)


def external_records(archived: Sequence[DatasetRecord], settings: Settings) -> list[DatasetRecord]:
    """The datasets that are read from an endpoint, without their releases."""
    known = {dataset.id: dataset for dataset in archived}
    records = []
    for id_, own in settings.datasets.items():
        if not own.endpoint:
            continue
        if id_ in known:
            records.append(DatasetRecord(id_, known[id_].namespace, known[id_].version_base))
        else:
            records.append(DatasetRecord(id_, own.namespace, f"{graph_base(own.namespace)}version"))
    return records


def _rules(datasets: Mapping[str, DatasetRecord], settings: Settings) -> dict[str, Rule]:
    """The rule of each dataset whose IRIs are rewritten, by its id."""
    rules = {}
    for id_, dataset in datasets.items():
        rule = _rule(dataset.namespace, settings.dataset(id_))
        if rule:
            rules[id_] = rule
    return rules


def _rule(namespace: str, settings: DatasetSettings) -> Rule | None:
    source = settings.rewrite_from
    target = settings.rewrite_to
    if not target:
        return None
    if source or settings.pubby_urls:
        return Rule(source or namespace, target, settings.rewrite_pattern, settings.pubby_urls)
    if namespace.endswith(":"):
        return Rule(namespace, f"{namespace_base(target)}/", settings.rewrite_pattern)
    pattern = _AT_A_BOUNDARY
    if settings.rewrite_pattern:
        pattern = f"[/#](?:{settings.rewrite_pattern})"
    return Rule(namespace_base(namespace), namespace_base(target), pattern)


def statements(site: Site, release: ReleaseRecord) -> Statements:
    """The statements of a release as they are served, in the order of `Sorter`."""
    archived = archive.statements(site, release)
    if isinstance(release, PresentedRelease) and release.presentation.rewriting:
        with closing(Sorter()) as sorter:
            sorter.add(release.presentation.rewriting.triples(triples_of(archived)))
            yield from sorter.statements()
    else:
        yield from archived
