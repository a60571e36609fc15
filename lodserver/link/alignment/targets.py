"""Going through the target once, and noting where its labels meet the source's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lodserver.convert.sources import read_triples
from lodserver.errors import InputError
from lodserver.link.alignment.dumps import is_dump, read_dump
from lodserver.link.alignment.labels import (
    LabelIndex,
    Likeness,
    SourceLabel,
    labels_of,
    language_of,
)
from lodserver.link.faults import Faults
from lodserver.link.vocabulary import Vocabulary
from lodserver.progress import Progress
from lodserver.rdf.model.roles import (
    LABEL_NODE_ROLES,
    NAME_ROLES,
    NOTE_ROLES,
    PART_KINDS,
    SYNONYM_ROLES,
    Role,
)
from lodserver.rdf.model.schema import Schema, is_deprecated, may_retire
from lodserver.rdf.namespaces import RDF, SCHEMA, Namespace
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Literal, Triple, is_blank, nodes

DBO = Namespace("http://dbpedia.org/ontology/")
MAX_LABEL_LENGTH = 300
_LABELS = {*NAME_ROLES, *SYNONYM_ROLES, Role.HIDDEN_LABEL}
_PROSE = {*NOTE_ROLES, DBO.abstract}
_STRUCTURE = {
    *LABEL_NODE_ROLES,
    *DBO.terms("wikiPageRedirects wikiPageDisambiguates"),
    Role.RETIRED,
    Role.STATUS,
    Role.SUPERSEDED_BY,
    Role.SUPERCLASS,
    Role.SUPERPROPERTY,
    Role.MEMBER,
    Role.MEMBER_LIST,
    RDF.type,
}
_NO_TARGETS = ("scheme", "collection", "property", *PART_KINDS)


class Hit(NamedTuple):
    """A label of a concept that agrees with a label of a target."""

    target: str
    language: str  # Empty if either label has none.
    preferred: bool  # On both sides.
    likeness: Likeness
    redirected: bool  # Whether the label is that of a redirect to the target.
    source_label: str
    target_label: str


class _Match(NamedTuple):
    """A label in the target that agrees with one in the source, before redirects are followed."""

    entry: SourceLabel
    likeness: Likeness
    label: Literal
    preferred: bool

    def hit(self, target: str, redirected: bool) -> Hit:
        language = ""
        if language_of(self.label):
            language = language_of(self.entry.label)
        return Hit(
            target=target,
            language=language,
            preferred=self.preferred and self.entry.preferred,
            likeness=self.likeness,
            redirected=redirected,
            source_label=self.entry.label.value,
            target_label=self.label.value,
        )


def read_target(
    paths: Sequence[Path],
    index: LabelIndex,
    options: ReadOptions,
    faults: Faults,
    progress: Progress,
) -> Vocabulary:
    """The target vocabulary, on disk, with only those triples that matching needs."""
    prefixes: dict[str, str] = {}
    schema = Schema(aliases=options.roles)
    dumps = [path for path in paths if is_dump(path)]
    other_files = [path for path in paths if path not in dumps]

    def triples() -> Iterator[Triple]:
        yield from read_triples(other_files, options, progress, prefixes)
        for path in dumps:
            dump = read_dump(path, options.encoding, faults)
            yield from progress.track(dump, f"Reading {path.name}")

    def is_needed(triple: Triple) -> bool:
        _, predicate, value = triple
        role = schema.role(predicate)
        if role in _STRUCTURE:
            return True
        # A property with no role may prove to retire, by a super-property declared later.
        if role == predicate and may_retire(value):
            return True
        if not isinstance(value, Literal):
            return False
        # Any text in a language may prove to be a label, by a sub-property declared later.
        is_text = role in _LABELS or (bool(value.language) and role not in _PROSE)
        return is_text and len(value.value) <= MAX_LABEL_LENGTH and index.can_match(value)

    return Vocabulary(str(paths[0]), filter(is_needed, triples()), prefixes, options.roles)


def find_hits(target: Vocabulary, index: LabelIndex, progress: Progress) -> dict[str, list[Hit]]:
    """For each concept of the source, the labels that it shares with resources of the target."""
    hits = defaultdict(list)
    has_labels = False
    for subject, roles in target.in_use(progress, "Comparing labels"):
        matches = []
        for preferred, label in labels_of(roles):
            has_labels = True
            for entry, likeness in index.find(label):
                matches.append(_Match(entry, likeness, label, preferred))
        if not matches:
            continue
        destination = _destination(subject, target, progress)
        for match in matches:
            if destination and match.entry.concept != destination:
                hit = match.hit(destination, redirected=destination != subject)
                hits[match.entry.concept].append(hit)
    if not has_labels:
        languages = ", ".join(sorted(tag or "untagged" for tag in index.languages))
        problem = (
            f"it has no labels in the source's languages ({languages}). "
            "Name a file with rdfs:label or skos:prefLabel in one of them."
        )
        raise InputError(target.name, problem)
    return hits


def _destination(subject: str, target: Vocabulary, progress: Progress) -> str | None:
    """Where the subject's redirects end, if that is something to map to."""
    seen = {subject}
    while True:
        roles = target.roles(subject)
        onward = nodes(roles, DBO.wikiPageRedirects)
        if not onward:
            break
        subject = onward[0]
        if subject in seen:
            progress.warn(f"{target.name}: left out {subject}, whose redirects run in a circle.")
            return None
        seen.add(subject)
    if is_blank(subject) or is_deprecated(roles) or DBO.wikiPageDisambiguates in roles:
        return None
    if SCHEMA.Article in nodes(roles, RDF.type):
        return None  # A page about the thing, which has the thing's name.
    if target.schema.kind(roles) in _NO_TARGETS:
        return None
    return subject
