"""Giving a dataset's IRIs another start, and taking it off again."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lodserver.rdf.terms import Term, Triple


@dataclass(frozen=True)
class Rule:
    """Replaces the start `source` of an IRI with `target`."""

    source: str
    target: str
    pattern: str = ""  # What the whole of the rest must match, if anything.
    escape: bool = False  # Writes # and ? as %23 and %3F, as Pubby does.

    def public(self, iri: str) -> str | None:
        """The IRI as it is served, or None if this rule does not apply to it."""
        if not iri.startswith(self.source):
            return None
        rest = iri[len(self.source) :]
        if self.pattern and not re.fullmatch(self.pattern, rest):
            return None
        if self.escape:
            rest = rest.replace("#", "%23").replace("?", "%3F")
        return self.target + rest

    def original(self, iri: str) -> str | None:
        """The IRI that this rule turns into `iri`, or None if there is none."""
        if not iri.startswith(self.target):
            return None
        rest = iri[len(self.target) :]
        if self.escape:
            rest = rest.replace("%23", "#").replace("%3F", "?")
        original = self.source + rest
        if self.public(original) != iri:
            return None
        return original


@dataclass(frozen=True)
class Rewriting:
    """Rules, of which the first that fits applies. Literals and their datatypes never change."""

    rules: tuple[Rule, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.rules)

    def public(self, iri: str) -> str:
        """The IRI as it is served."""
        for rule in self.rules:
            rewritten = rule.public(iri)
            if rewritten:
                return rewritten
        return iri

    def original(self, iri: str) -> str:
        """The IRI as the data has it, given the one that is served."""
        for rule in self.rules:
            original = rule.original(iri)
            if original:
                return original
        return iri

    def term(self, term: Term) -> Term:
        """The term as it is served."""
        return self.public(term) if isinstance(term, str) else term

    def triples(self, triples: Iterable[Triple]) -> Iterator[Triple]:
        """The triples as they are served."""
        for subject, predicate, value in triples:
            yield self.public(subject), self.public(predicate), self.term(value)
