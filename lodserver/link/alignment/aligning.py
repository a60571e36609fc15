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
from lodserver.progress import SILENT, Progress
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Properties, graph_of
from lodserver.rdf.writing.files import check_rdf_name, write_rdf


@dataclass(frozen=True)
class Settings:
    """Where a run writes, and how it reads."""

    output: Path
    review: Path
    language: str
    set_id: str | None
    licence: str
    reading: ReadOptions

    @property
    def sssom(self) -> Path:
        """The SSSOM file, which lies next to the output."""
        return beside(self.output, ".sssom.tsv")


@dataclass(frozen=True)
class Result:
    """What a run found, in numbers."""

    outcomes: Counter[Outcome]  # Of concepts, before any decision.
    mappings: int
    accepted: int
    rejected: int
    undecided: int
    skipped: int  # Bad lines.


def align(source: Path, targets: Sequence[Path], settings: Settings, progress: Progress) -> Result:
    """Compares the source with the targets, and writes the mappings and the review table."""
    check_rdf_name(settings.output)
    check_csv_name(settings.review)
    check_apart([settings.output, settings.sssom, settings.review], [source, *targets])
    options = settings.reading
    faults = Faults(progress, options.strict)
    # An unreadable table shows now. It is read again at the end, for edits made during the run.
    _edited_rows(settings, Faults(SILENT, options.strict), SILENT)

    with closing(Vocabulary.read([source], options, progress)) as vocabulary:
        concepts = vocabulary.concepts(progress)
    index = LabelIndex(concepts)
    with closing(read_target(targets, index, options, faults, progress)) as target:
        findings = judge(concepts, find_hits(target, index, progress))
        found = list(_rows(findings, concepts, target, settings.language))

    rows = _with_decisions(found, _edited_rows(settings, faults, progress))
    links = _links(rows, concepts, settings.review, progress)
    if any(row.faulty for row in rows):  # Sorting it would move the lines that were just named.
        progress.warn(f"{settings.review} is left as it is until its faults are corrected.")
    else:
        write_review(settings.review, rows)

    mappings = [link for link in links if not link.rejected]
    triples = [(link.source, link.relation, link.target) for link in mappings]
    prefixes = target.prefixes | vocabulary.prefixes
    write_rdf(settings.output, graph_of(triples).items(), prefixes)
    write_sssom(settings.sssom, links, prefixes, settings.set_id, settings.licence)
    return Result(
        outcomes=Counter(finding.outcome for finding in findings.values()),
        mappings=len(mappings),
        accepted=sum(link.decided for link in mappings),
        rejected=len(links) - len(mappings),
        undecided=sum(row.relation is None for row in rows),
        skipped=faults.count,
    )


def _edited_rows(settings: Settings, faults: Faults, progress: Progress) -> list[Row]:
    if not settings.review.exists():
        return []
    return read_review(settings.review, settings.reading, faults, progress)


def _rows(
    findings: Mapping[str, Finding],
    concepts: Mapping[str, Properties],
    target: Vocabulary,
    language: str,
) -> Iterator[Row]:
    """An undecided row for each pair that was found."""
    for concept, finding in findings.items():
        for iri, hits in finding.targets.items():
            yield Row(
                decision="",
                outcome=finding.outcome.value,
                source_label=label_of(concepts[concept], language),
                target_label=label_of(target.roles(iri), language),
                evidence=evidence(hits),
                source=concept,
                target=iri,
            )


def _with_decisions(found: Sequence[Row], edited: Sequence[Row]) -> list[Row]:
    """The rows found, with what people wrote. An edited row stays even if it is not found again."""
    found_by_pair = {row.pair: row for row in found}
    rows = []
    for row in edited:
        if row.pair in found_by_pair:
            fresh = found_by_pair[row.pair]
            rows.append(replace(fresh, decision=row.decision, notes=row.notes, faulty=row.faulty))
        else:
            rows.append(replace(row, outcome=NOT_FOUND, evidence=""))
    edited_pairs = {row.pair for row in edited}
    return rows + [row for row in found if row.pair not in edited_pairs]


def _links(
    rows: Sequence[Row], concepts: Mapping[str, Properties], review: Path, progress: Progress
) -> list[Link]:
    """One link for each pair that is proposed, accepted or rejected."""
    by_pair = defaultdict(list)
    for row in rows:
        by_pair[row.pair].append(row)
    links = []
    for pair in sorted(by_pair):
        # Of several rows for one pair, a faulty one prevails, and then one with a decision.
        row = max(by_pair[pair], key=lambda row: (row.faulty, row.decision))
        if not row.relation:
            continue
        if row.source in concepts:
            links.append(_link(row, row.relation))
        elif row.decision != REJECT:
            progress.warn(
                f"{review}: {row.source} is not a concept in use, so its accepted mapping is left "
                "out. Correct the IRI, or move the decision to the concept's successor."
            )
    return links


def _link(row: Row, relation: str) -> Link:
    return Link(
        source=row.source,
        relation=relation,
        target=row.target,
        source_label=row.source_label,
        target_label=row.target_label,
        comment=row.evidence,
        decided=bool(row.decision),
        rejected=row.decision == REJECT,
    )
