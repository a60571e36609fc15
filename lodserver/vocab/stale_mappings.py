"""The mappings between a site's datasets that lead to a concept which is gone."""

from collections.abc import Iterable, Iterator

from lodserver.quality.findings import Finding, finding
from lodserver.rdf.terms import Literal
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.mappings import Mapping, all_stated, stored_others
from lodserver.vocab.release import StoredRelease


def stale_mappings(catalog: Catalog, dataset: Dataset, release: StoredRelease) -> list[Finding]:
    """A finding for each stale mapping between a release of `dataset` and another dataset."""
    if len(catalog.datasets) < 2:
        return []
    findings: list[Finding] = []
    gone = _gone(dataset, release)
    for other in stored_others(catalog.may_map(gone), release):
        findings += _stale(all_stated(other.stored[-1], other), gone, dataset, other)
    own = list(all_stated(release, None))
    ends = {end for mapping in own for end in (mapping.subject, mapping.target)}
    for other in stored_others(catalog.may_describe(ends), release):
        findings += _stale(own, _gone(other, other.stored[-1]), other, dataset)
    return findings


def _gone(dataset: Dataset, release: StoredRelease) -> dict[str, str]:
    """The concepts and classes that are "deprecated" in a release, or "deleted" by then."""
    present = release.index.states(None)
    gone = {}
    for earlier in dataset.stored[: dataset.stored.index(release) + 1]:
        move = release.move_from(earlier)
        for iri in earlier.index.states("concept") | earlier.index.states("class"):
            now = move.iri(iri) if move and iri not in present else iri
            if present.get(now, True):
                gone[iri] = "deprecated" if now in present else "deleted"
    return gone


def _stale(
    mappings: Iterable[Mapping],
    gone: dict[str, str],
    home: Dataset,
    source: Dataset,
) -> Iterator[Finding]:
    for stated in mappings:
        for mapping in (stated, stated.reversed()):
            if mapping.target in gone:
                message = f"[3] maps [1] to [2], which is {gone[mapping.target]} in [4]."
                names = (Literal(source.id), Literal(home.id))
                yield finding("stale-mapping", message, mapping.subject, mapping.target, *names)
