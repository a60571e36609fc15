"""Finding a keyword among the labels of a thesaurus."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, product
from typing import NamedTuple

from lodserver.convert.common.text import key
from lodserver.convert.dc.spellings import near_misses, singular_key
from lodserver.rdf.languages import best, primary
from lodserver.rdf.model.resources import Model
from lodserver.rdf.plurals import has_plurals
from lodserver.rdf.terms import Graph

PREFERRED, ALTERNATIVE, FORMER = "preferred label", "alternative label", "replaced concept"
AMBIGUOUS, UNMATCHED = "ambiguous", "unmatched"
_QUALIFIED = re.compile(r"(.+?) *\([^()]*\)")


class ConceptLabel(NamedTuple):
    """A label, and the concept in use that it leads to."""

    concept: str
    role: str  # PREFERRED, ALTERNATIVE or FORMER.
    text: str
    language: str


class Match(NamedTuple):
    """What was found for a keyword."""

    outcome: str  # The role of the label that matched, AMBIGUOUS or UNMATCHED.
    concepts: list[str]  # One, or else the candidates.


class Thesaurus:
    """The concepts of a graph, to be found by their labels."""

    def __init__(self, graph: Graph | Model) -> None:
        self.names: dict[str, dict[str, str]] = {}  # Of every concept, by language.
        self.replacements: dict[str, list[str]] = {}  # Of every deprecated one.
        # By ever looser keys: without case, without accents, and without plurals.
        self._indexes: list[dict[str, list[ConceptLabel]]] = [defaultdict(list) for _ in range(3)]
        # The labels such as "Bank (river)", by the key of their first part.
        self._unqualified: dict[str, list[ConceptLabel]] = defaultdict(list)
        self._languages: set[str] = set()
        for entry in self._entries(graph if isinstance(graph, Model) else Model.of(graph)):
            self._languages.add(entry.language)
            for index, name in zip(self._indexes, _keys(entry.text, entry.language), strict=False):
                index[name].append(entry)
            qualified = _QUALIFIED.fullmatch(entry.text)
            if qualified:
                self._unqualified[singular_key(qualified[1], entry.language)].append(entry)

    def _entries(self, model: Model) -> Iterator[ConceptLabel]:
        """An entry for each label of each concept. Fills `names` and `replacements` first."""
        concepts = list(model.concepts())
        for concept in concepts:
            self.names[concept.iri] = concept.names
            if concept.deprecated:
                self.replacements[concept.iri] = model.links.successors(concept.iri)
        for concept in concepts:
            preferred = concept.preferred_labels
            ends = model.links.successors_in_use(concept.iri, self.replacements.__contains__)
            in_use = [iri for iri in ends if iri in self.names]
            for label in (*preferred, *concept.synonyms, *concept.hidden_labels):
                if concept.deprecated:
                    role = FORMER
                elif label in preferred:
                    role = PREFERRED
                else:
                    role = ALTERNATIVE
                for iri in in_use:
                    yield ConceptLabel(iri, role, label.value.strip(), primary(label.language))

    def match(self, text: str, language: str) -> Match:
        """The concept that a keyword means, or else the candidates for it.

        A label in another language than the keyword's may be a false friend, and is only proposed.
        """
        hits = []  # The entries found by each key, the strictest first.
        for index, name in zip(self._indexes, _keys(text, language), strict=False):
            hits.append(index.get(name, []))
        found = self._best_match(hits, primary(language))
        if found:
            return found
        homographs = _concepts(self._unqualified.get(singular_key(text, language), []))
        if len(homographs) > 1:
            return Match(AMBIGUOUS, homographs)
        if homographs:
            return Match(UNMATCHED, homographs)
        return Match(UNMATCHED, _concepts(chain.from_iterable(hits)))

    def _best_match(self, hits: list[list[ConceptLabel]], language: str) -> Match | None:
        """The match by the strictest key and then the best role. Former labels come last of all."""
        attempts = [*product(hits, (PREFERRED, ALTERNATIVE)), *product(hits, (FORMER,))]
        for entries, role in attempts:
            fitting = [entry for entry in entries if entry.role == role]
            if language and language in self._languages:
                fitting = [entry for entry in fitting if entry.language in (language, "")]
            concepts = _concepts(fitting)
            if len(concepts) == 1:
                return Match(role, concepts)
            if concepts:
                return Match(AMBIGUOUS, concepts)
        return None

    def has_label(self, text: str) -> bool:
        """Whether the text is a label in any language, leaving aside case and punctuation."""
        with_accents, _, _ = self._indexes
        return key(text, accents=True) in with_accents

    def similar(self, texts: Collection[str], language: str) -> dict[str, list[str]]:
        """For each text, the concepts with a label that it nearly spells."""
        loosest_keys = {text: _keys(text, language)[-1] for text in texts}
        _, plain, singular = self._indexes
        found: dict[str, list[ConceptLabel]] = defaultdict(list)
        for name, label in near_misses(set(loosest_keys.values()), {*plain, *singular}, language):
            found[name] += plain.get(label, ())
            found[name] += singular.get(label, ())
        return {text: _concepts(found[name]) for text, name in loosest_keys.items()}

    def shown(self, concept: str, language: str) -> str:
        """A concept as a candidate in the review table: its label, and its IRI in brackets."""
        names = self.names[concept]
        if not names:
            return f"<{concept}>"
        label = names[best(language or "en", names, "en")]
        words = label.replace("|", "/").split()  # A bar parts the candidates.
        return " ".join([*words, f"<{concept}>"])


def _keys(text: str, language: str) -> list[str]:
    """The text's key for each index. There is none without plurals in some languages."""
    keys = [key(text, accents=True) or text, key(text) or text]
    if has_plurals(language):
        keys.append(singular_key(text, language) or text)
    return keys


def _concepts(entries: Iterable[ConceptLabel]) -> list[str]:
    return sorted({entry.concept for entry in entries})
