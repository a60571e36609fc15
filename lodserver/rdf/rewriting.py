"""Giving a dataset's IRIs another start, and taking it off again."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lodserver.rdf.terms import Term, Triple


@dataclass(frozen=True)
class Rule:
    source: str
    target: str
    pattern: str = ""  # What the whole of the rest must match, if anything.
    escape: bool = False  # Writes # and ? as %23 and %3F, as Pubby does.

    def public(self, iri: str) -> str | None:
        if not iri.startswith(self.source):
            return None
        rest = iri[len(self.source) :]
        if self.pattern and not re.fullmatch(self.pattern, rest):
            return None
        return self.target + (rest.replace("#", "%23").replace("?", "%3F") if self.escape else rest)

    def original(self, iri: str) -> str | None:
        if not iri.startswith(self.target):
            return None
        rest = iri[len(self.target) :]
        if self.escape:
            rest = rest.replace("%23", "#").replace("%3F", "?")
        return self.source + rest if self.public(self.source + rest) == iri else None


@dataclass(frozen=True)
class Rewriting:
    """The first rule that fits applies. Literals, datatypes included, are never touched."""

    rules: tuple[Rule, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.rules)

    def public(self, iri: str) -> str:
        for rule in self.rules:
            if found := rule.public(iri):
                return found
        return iri

    def original(self, iri: str) -> str:
        for rule in self.rules:
            if found := rule.original(iri):
                return found
        return iri

    def term(self, term: Term) -> Term:
        return self.public(term) if isinstance(term, str) else term

    def triples(self, triples: Iterable[Triple]) -> Iterator[Triple]:
        return ((self.public(s), self.public(p), self.term(o)) for s, p, o in triples)
