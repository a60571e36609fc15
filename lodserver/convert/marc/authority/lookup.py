"""Finding the concept that a reference means."""

from collections import defaultdict

from lodserver.convert.common.text import key
from lodserver.convert.marc.authority.entries import Authority, Reference
from lodserver.convert.marc.authority.numbers import number_key
from lodserver.rdf.namespaces import SKOS


class Lookup:
    """The entries by their numbers, their headings and their variants."""

    def __init__(self, entries: list[Authority]) -> None:
        self._by_number: dict[str, set[str]] = defaultdict(set)
        self._by_heading: dict[str, list[Authority]] = defaultdict(list)
        self._by_variant: dict[str, list[Authority]] = defaultdict(list)
        for entry in entries:
            for number in (entry.iri, entry.number, *entry.numbers, *entry.iris):
                if number:
                    self._by_number[number_key(number)].add(entry.iri)
            if entry.label:
                self._by_heading[key(entry.label.value, accents=True)].append(entry)
            for predicate, text in entry.texts:
                if predicate in (SKOS.altLabel, SKOS.hiddenLabel) and not entry.is_retired:
                    self._by_variant[key(text.value, accents=True)].append(entry)

    def by_number(self, reference: Reference, agency: str = "") -> str | None:
        """The concept with a number or IRI that the reference cites."""
        for number in (*reference.numbers, *reference.iris):
            spellings = [number, f"({agency}){number}"]
            if not agency:  # Records without 003 may still be cited with their library's code.
                _, _, bare_number = number.rpartition(")")
                spellings.append(bare_number)
            for spelling in spellings:
                found = self._by_number.get(number_key(spelling), set())
                if len(found) == 1:
                    return min(found)
        return None

    def candidates(self, reference: Reference, source: Authority) -> list[str]:
        """The concepts that a reference may mean, by number, else by heading, else by variant."""
        numbered = self.by_number(reference, source.agency)
        if numbered:
            return [numbered]
        name = key(reference.label.value, accents=True)
        named = self._by_heading.get(name, [])
        in_use = [entry for entry in named if not entry.is_retired]
        for entries in (in_use, self._by_variant.get(name, []), named):
            others = [entry for entry in entries if entry.iri != source.iri]
            fitting = [entry for entry in others if _may_be(entry, reference)]
            if fitting:
                return _best(fitting, reference, source)
        if source in named and source.type == reference.type:
            return [source.iri]
        return []

    def with_variant(self, label: str) -> set[str]:
        """The concepts in use that have this text as a variant."""
        return {entry.iri for entry in self._by_variant.get(key(label, accents=True), [])}


def _may_be(entry: Authority, reference: Reference) -> bool:
    """Whether the reference can mean the entry: not if it cites another number of its library."""
    cited = f"({entry.agency})"
    return not any(number.startswith(cited) for number in reference.numbers)


def _best(entries: list[Authority], reference: Reference, source: Authority) -> list[str]:
    """The IRIs of the entries that fit best: by type, then by library, then by exact spelling."""

    def fit(entry: Authority) -> tuple[bool, bool, bool]:
        is_spelt_alike = entry.label is not None and entry.heading == reference.label.value
        return entry.type == reference.type, entry.agency == source.agency, is_spelt_alike

    best = max(map(fit, entries))
    return sorted({entry.iri for entry in entries if fit(entry) == best})
