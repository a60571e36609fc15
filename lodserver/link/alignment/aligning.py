"""One run of `align`: from two vocabularies and earlier decisions to mappings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from lodserver.link.alignment.labels import LabelIndex
from lodserver.link.alignment.outcomes import Finding, Outcome, evidence, judge
from lodserver.link.alignment.review import NOT_FOUND, REJECT, Row, read_review, write_review
from lodserver.link.alignment.sssom import Link, write_sssom
from lodserver.link.alignment.targets import find_hits, read_target
from lodserver.link.faults import Faults
from lodserver.link.files import beside, check_apart, check_csv_name
from lodserver.link.vocabulary import Vocabulary, label_of
from lodserver.progress import Progress
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Properties, graph_of
from lodserver.rdf.writing.files import check_rdf_name, write_rdf


@dataclass(frozen=True)
class Settings:
    output: Path
    review: Path
    language: str
    set_id: str | None
    licence: str
    reading: ReadOptions

    @property
    def sssom(self) -> Path:
        return beside(self.output, ".sssom.tsv")


@dataclass(frozen=True)
class Result:
    outcomes: Counter[Outcome]  # Of concepts, before any decision.
    mappings: int
    accepted: int
    rejected: int
    undecided: int
    skipped: int


def align(source: Path, targets: Sequence[Path], settings: Settings, progress: Progress) -> Result:
    check_rdf_name(settings.output)
    check_csv_name(settings.review)
    check_apart([settings.output, settings.sssom, settings.review], [source, *targets])
    options, faults = settings.reading, Faults(progress, settings.reading.strict)

    def decisions(faults: Faults, progress: Progress) -> list[Row]:
        exists = settings.review.exists()
        return read_review(settings.review, options, faults, progress) if exists else []

    # An unreadable table shows now. It is read again at the end, for edits made during the run.
    decisions(Faults(Progress(), options.strict), Progress())
    with closing(Vocabulary.read([source], options, progress)) as vocabulary:
        concepts = vocabulary.concepts(progress)
    index = LabelIndex(concepts)
    with closing(read_target(targets, index, options, faults, progress)) as target:
        findings = judge(concepts, find_hits(target, index, progress))
        found = list(_rows(findings, concepts, target, settings.language))
    rows = _with_decisions(found, decisions(faults, progress))
    links = _links(rows, concepts, settings.review, progress)
    mappings = [(link.source, link.relation, link.target) for link in links if not link.rejected]
    prefixes = target.prefixes | vocabulary.prefixes
    if any(row.faulty for row in rows):  # Sorting it would move the lines that were just named.
        progress.warn(f"{settings.review} is left as it is until its faults are corrected.")
    else:
        write_review(settings.review, rows)
    write_rdf(settings.output, graph_of(mappings).items(), prefixes)
    write_sssom(settings.sssom, links, prefixes, settings.set_id, settings.licence)
    return Result(
        Counter(finding.outcome for finding in findings.values()),
        mappings=len(mappings),
        accepted=sum(link.decided and not link.rejected for link in links),
        rejected=sum(link.rejected for link in links),
        undecided=sum(row.relation is None for row in rows),
        skipped=faults.count,
    )


def _rows(
    findings: Mapping[str, Finding],
    concepts: Mapping[str, Properties],
    target: Vocabulary,
    language: str,
) -> Iterator[Row]:
    for concept, (outcome, candidates) in findings.items():
        for iri, hits in candidates.items():
            labels = label_of(concepts[concept], language), label_of(target.roles(iri), language)
            yield Row("", outcome.value, *labels, evidence(hits), concept, iri)


def _with_decisions(found: Sequence[Row], edited: Sequence[Row]) -> list[Row]:
    """Every edited row stays, whether or not its pair is found again."""
    current = {row.pair: row for row in found}
    kept = [
        replace(current[row.pair], decision=row.decision, notes=row.notes, faulty=row.faulty)
        if row.pair in current
        else replace(row, outcome=NOT_FOUND, evidence="")
        for row in edited
    ]
    taken = {row.pair for row in kept}
    return kept + [row for row in found if row.pair not in taken]


def _links(
    rows: Sequence[Row], concepts: Mapping[str, Properties], review: Path, progress: Progress
) -> list[Link]:
    by_pair = defaultdict(list)
    for row in rows:
        by_pair[row.pair].append(row)
    links = []
    for (source, target), same in sorted(by_pair.items()):
        row = max(same, key=lambda row: (row.faulty, row.decision))
        if not row.relation:
            continue
        rejected = row.decision == REJECT
        if source in concepts:
            texts = row.source_label, row.target_label, row.evidence
            links.append(Link(source, row.relation, target, *texts, bool(row.decision), rejected))
        elif not rejected:
            progress.warn(
                f"{review}: {source} is not a concept in use, so its accepted mapping is left out. "
                "Correct the IRI, or move the decision to the concept's successor."
            )
    return links
