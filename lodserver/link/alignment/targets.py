"""Going through the target once, and noting where its labels meet the source's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lodserver.errors import InputError
from lodserver.link.alignment.dumps import is_dump, read_dump
from lodserver.link.alignment.labels import LabelIndex, Likeness, labels_of, language_of
from lodserver.link.faults import Faults
from lodserver.link.vocabulary import Vocabulary, read_triples
from lodserver.progress import Progress
from lodserver.rdf.namespaces import RDF, SCHEMA, Namespace
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.roles import (
    LABEL_NODE_ROLES,
    NAME_ROLES,
    NOTE_ROLES,
    PART_KINDS,
    SYNONYM_ROLES,
    Role,
)
from lodserver.rdf.schema import Schema, is_deprecated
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
    Role.SUPERPROPERTY,
    RDF.type,
}
_NO_TARGETS = ("scheme", "collection", "property", *PART_KINDS)


class Hit(NamedTuple):
    target: str
    language: str
    preferred: bool  # On both sides.
    likeness: Likeness
    redirected: bool
    source_label: str
    target_label: str


def read_target(
    paths: Sequence[Path],
    index: LabelIndex,
    options: ReadOptions,
    faults: Faults,
    progress: Progress,
) -> Vocabulary:
    """Keeps only what matching needs, and keeps it on disk."""
    prefixes: dict[str, str] = {}
    schema = Schema(aliases=options.roles)
    dumps = [path for path in paths if is_dump(path)]

    def triples() -> Iterator[Triple]:
        yield from read_triples([p for p in paths if p not in dumps], options, progress, prefixes)
        for path in dumps:
            dump = read_dump(path, options.encoding, faults)
            yield from progress.track(dump, f"Reading {path.name}")

    def is_needed(triple: Triple) -> bool:
        _, predicate, value = triple
        role = schema.role(predicate)
        if role in _STRUCTURE:
            return True
        if not isinstance(value, Literal):
            return role == Role.SUPERCLASS and schema.role(value) == Role.RETIRED_PARENT
        # Any text in a language may prove to be a label, by a sub-property declared later.
        is_text = role in _LABELS or (bool(value.language) and role not in _PROSE)
        return is_text and len(value.value) <= MAX_LABEL_LENGTH and index.can_match(value)

    return Vocabulary(str(paths[0]), filter(is_needed, triples()), prefixes, options.roles)


def find_hits(target: Vocabulary, index: LabelIndex, progress: Progress) -> dict[str, list[Hit]]:
    hits = defaultdict(list)
    compared = 0
    for subject, roles in target.in_use(progress, "Comparing labels"):
        labels = labels_of(roles)
        compared += len(labels)
        found = [(*match, *pair) for pair in labels for match in index.find(pair[1])]
        if not found or not (final := _destination(subject, target, progress)):
            continue
        for entry, likeness, preferred, label in found:
            if entry.concept != final:
                language = language_of(label) and language_of(entry.label)
                both = preferred and entry.preferred
                labels_met = entry.label.value, label.value
                hits[entry.concept].append(
                    Hit(final, language, both, likeness, final != subject, *labels_met)
                )
    if not compared:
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
    while onward := nodes(roles := target.roles(subject), DBO.wikiPageRedirects):
        if (subject := onward[0]) in seen:
            progress.warn(f"{target.name}: left out {subject}, whose redirects run in a circle.")
            return None
        seen.add(subject)
    if is_blank(subject) or is_deprecated(roles) or DBO.wikiPageDisambiguates in roles:
        return None
    if SCHEMA.Article in nodes(roles, RDF.type):
        return None  # A page about the thing, which has the thing's name.
    return None if target.schema.kind(roles) in _NO_TARGETS else subject
