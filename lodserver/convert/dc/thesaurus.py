"""Finding a keyword among the labels of a thesaurus."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from lodserver.convert.dc.spellings import has_plurals, near_misses, singular_key
from lodserver.convert.marc.cleaning import key
from lodserver.rdf.languages import best, primary
from lodserver.rdf.model import Model, linked
from lodserver.rdf.roles import Role
from lodserver.rdf.terms import Graph

PREFERRED, ALTERNATIVE, FORMER = "preferred label", "alternative label", "replaced concept"
AMBIGUOUS, UNMATCHED = "ambiguous", "unmatched"
_QUALIFIED = re.compile(r"(.+?) *\([^()]*\)")


class Entry(NamedTuple):
    concept: str
    role: str
    text: str
    language: str


class Match(NamedTuple):
    outcome: str
    concepts: list[str]  # One, or else the candidates.


class Thesaurus:
    def __init__(self, graph: Graph) -> None:
        self.names: dict[str, dict[str, str]] = {}  # Of every concept, by language.
        self.replacements: dict[str, list[str]] = {}  # Of every deprecated one.
        # By ever looser keys: without case, without accents, and without plurals.
        self._indexes: list[dict[str, list[Entry]]] = [defaultdict(list) for _ in range(3)]
        self._unqualified: dict[str, list[Entry]] = defaultdict(list)
        self._languages: set[str] = set()
        for entry in self._entries(graph):
            self._languages.add(entry.language)
            for index, name in zip(self._indexes, _keys(entry.text, entry.language), strict=False):
                index[name].append(entry)
            if qualified := _QUALIFIED.fullmatch(entry.text):
                self._unqualified[singular_key(qualified[1], entry.language)].append(entry)

    def _entries(self, graph: Graph) -> Iterator[Entry]:
        concepts = [r for r in Model.of(graph).resources() if r.kind == "concept"]
        for concept in concepts:
            self.names[concept.iri] = concept.names
            if concept.deprecated:
                self.replacements[concept.iri] = linked(concept.roles, Role.SUCCESSOR)
        for concept in concepts:
            preferred = concept.preferred_labels
            for label in (*preferred, *concept.synonyms, *concept.hidden_labels):
                role = PREFERRED if label in preferred else ALTERNATIVE
                role = FORMER if concept.deprecated else role
                for iri in self._in_use(concept.iri):
                    yield Entry(iri, role, label.value.strip(), primary(label.language))

    def _in_use(self, iri: str) -> list[str]:
        """The concept itself, or what has replaced it."""
        found = [iri]
        for known in found:
            found += [other for other in self.replacements.get(known, ()) if other not in found]
        return [iri for iri in found if iri in self.names and iri not in self.replacements]

    def match(self, text: str, language: str) -> Match:
        """A label in another language than the keyword's may be a false friend: only proposed."""
        wanted = primary(language) if primary(language) in self._languages else ""
        keys = _keys(text, language)
        hits = [index.get(name, []) for index, name in zip(self._indexes, keys, strict=False)]
        for roles in ((PREFERRED, ALTERNATIVE), (FORMER,)):
            for entries, role in ((entries, role) for entries in hits for role in roles):
                fitting = [
                    entry
                    for entry in entries
                    if entry.role == role and (not wanted or entry.language in (wanted, ""))
                ]
                if concepts := _concepts(fitting):
                    return Match(role if len(concepts) == 1 else AMBIGUOUS, concepts)
        homographs = _concepts(self._unqualified.get(singular_key(text, language), []))
        if len(homographs) > 1:
            return Match(AMBIGUOUS, homographs)
        return Match(UNMATCHED, homographs or _concepts([e for entries in hits for e in entries]))

    def has_label(self, text: str) -> bool:
        """Whether the text is a label in any language, leaving aside case and punctuation."""
        return key(text, accents=True) in self._indexes[0]

    def similar(self, texts: Collection[str], language: str) -> dict[str, list[str]]:
        """For each text, the concepts with a label that it nearly spells."""
        names = {text: _keys(text, language)[-1] for text in texts}
        found: dict[str, list[Entry]] = defaultdict(list)
        _, plain, singular = self._indexes
        for name, label in near_misses(set(names.values()), {*plain, *singular}, language):
            found[name] += (*plain.get(label, ()), *singular.get(label, ()))
        return {text: _concepts(found[name]) for text, name in names.items()}

    def shown(self, concept: str, language: str) -> str:
        names = self.names[concept]
        label = names[best(language or "en", names, "en")] if names else ""
        return f"{' '.join(label.replace('|', '/').split())} <{concept}>".strip()


def _keys(text: str, language: str) -> list[str]:
    keys = [key(text, accents=True) or text, key(text) or text]
    return [*keys, singular_key(text, language) or text] if has_plurals(language) else keys


def _concepts(entries: list[Entry]) -> list[str]:
    return sorted({entry.concept for entry in entries})
