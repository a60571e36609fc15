"""The resources that documents share: agents, places, types, languages and keywords."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from lodserver.convert.common.text import digest, key, slug
from lodserver.convert.dc import agents
from lodserver.convert.dc.fields import KINDS
from lodserver.convert.dc.keywords import Keywords
from lodserver.convert.dc.names import ORGANISATION, Names
from lodserver.convert.dc.records import Value
from lodserver.convert.dc.report import Report
from lodserver.convert.dc.review import KEYWORD, NAME, PLACE, TYPE, Review
from lodserver.convert.dc.spellings import singular_key
from lodserver.convert.dc.thesaurus import Thesaurus
from lodserver.convert.dc.values import (
    has_letter_or_digit,
    is_address,
    language_code,
    language_names,
)
from lodserver.rdf.namespaces import DCT, FOAF, RDF, RDFS, SKOS
from lodserver.rdf.terms import Literal, Term, Triple

_FOLDERS = {NAME: "agent", PLACE: "place", TYPE: "type", KEYWORD: "keyword"}
_CLASSES = {PLACE: DCT.Location, TYPE: RDFS.Class}


class Resources:
    """The shared resources of a collection.

    First `note` every value, then `settle`, and then ask for their `terms`.
    """

    def __init__(
        self, base: str, language: str, thesaurus: Thesaurus | None, review: Review
    ) -> None:
        self._base = base
        self._language = language
        self._thesaurus = thesaurus
        self._keywords: Keywords | None = None
        kinds = [NAME, PLACE, TYPE]
        if thesaurus:
            self._keywords = Keywords(thesaurus, review, language)
        else:
            kinds.append(KEYWORD)  # They become concepts of the collection's own.
        self._names = {kind: Names(kind, partial(_key, kind, language), review) for kind in kinds}
        self._corporate: set[str] = set()  # The keys of publishers and organisations.
        self._languages: dict[str, set[Literal]] = defaultdict(set)
        self._subject_iris: set[str] = set()
        self._tags: dict[tuple[str, str], set[str]] = defaultdict(set)  # By kind and spelling.
        self.scheme = f"{base}keywords"

    def note(self, value: Value) -> None:
        """Counts one use of a name, place, type or keyword."""
        kind = KINDS[value.field]
        if is_address(value.text):
            if kind == KEYWORD:
                self._subject_iris.add(value.text)
        elif kind == KEYWORD and self._keywords:
            self._keywords.note(Literal(value.text, value.language))
        else:
            self._names[kind].note(value.text)
            if value.language:
                self._tags[kind, value.text].add(value.language)
            if value.field in ("publisher", "organisation") and not agents.has_initials(value.text):
                self._corporate.add(self._names[NAME].key_of(value.text))

    def settle(self, report: Report) -> None:
        """Decides what each noted value stands for, and counts the resources in the report."""
        for kind, names in self._names.items():
            names.settle(self._language)
            if names.spellings:
                spellings = sum(map(len, names.spellings.values()))
                report.resources[kind] = (len(names.spellings), spellings)
        report.notes["Subject IRIs kept"] = len(self._subject_iris)
        if self._keywords and self._thesaurus:
            self._keywords.settle(report)
            self._count_odd_subject_iris(self._thesaurus, report)

    def _count_odd_subject_iris(self, thesaurus: Thesaurus, report: Report) -> None:
        odd = {
            "not in the thesaurus": self._subject_iris - thesaurus.names.keys(),
            "deprecated": self._subject_iris & thesaurus.replacements.keys(),
        }
        for fault, iris in odd.items():
            example = min(iris, default="")
            report.notes[f"Of those {fault}, such as {example}"] = len(iris)

    def terms(self, value: Value) -> list[Term]:
        """The IRIs that a value stands for, or its text if it is a keyword without a concept."""
        if is_address(value.text):
            return [value.text]
        if value.field == "language":
            return [self._language_iri(value.text)]
        kind = KINDS[value.field]
        if kind == KEYWORD and self._keywords:
            return self._keywords.targets[Literal(value.text, value.language)]
        names = self._names[kind]
        target = names.targets[names.key_of(value.text)]
        if not target:
            return []
        if is_address(target):
            return [target]
        return [self._iri(kind, target)]

    def _iri(self, kind: str, name: str) -> str:
        return f"{self._base}{_FOLDERS[kind]}/{slug(name)}"

    def _language_iri(self, text: str) -> str:
        """The IRI of a language, whose labels are noted on the way."""
        code = language_code(text)
        if code:
            iri = f"{self._base}language/{code}"
            if iri not in self._languages:
                self._languages[iri].update(language_names(code))
        else:
            iri = f"{self._base}language/{slug(key(text) or text)}"
            self._languages[iri].add(Literal(text))
        return iri

    def triples(self, title: Literal) -> Iterator[Triple]:
        """The descriptions of the resources. `title` is that of the scheme of keywords."""
        for iri, labels in self._languages.items():
            yield iri, RDF.type, DCT.LinguisticSystem
            one_for_each_language = {label.language: label for label in sorted(labels)}
            for label in one_for_each_language.values():
                yield iri, RDFS.label, label
        for kind, names in self._names.items():
            for name in names.spellings:
                iri = self._iri(kind, name)
                for predicate, value in self._described(kind, name):
                    yield iri, predicate, value
        if KEYWORD in self._names and self._names[KEYWORD].spellings:
            yield self.scheme, RDF.type, SKOS.ConceptScheme
            yield self.scheme, DCT.title, title

    def _described(self, kind: str, name: str) -> Iterator[tuple[str, Term]]:
        """The properties of one resource, with its other spellings as hidden labels."""
        names = self._names[kind]
        label = names.label(name)
        if kind == NAME:
            yield RDF.type, self._class_of_agent(name, label)
            naming = FOAF.name
        elif kind == KEYWORD:
            yield RDF.type, SKOS.Concept
            yield SKOS.inScheme, self.scheme
            yield SKOS.topConceptOf, self.scheme
            naming = SKOS.prefLabel
        else:
            yield RDF.type, _CLASSES[kind]
            naming = RDFS.label
        default = "" if kind == NAME else self._language
        for spelling in {label, *names.spellings[name]}:
            predicate = naming if spelling == label else SKOS.hiddenLabel
            for language in self._tags.get((kind, spelling)) or [default]:
                yield predicate, Literal(spelling, language)

    def _class_of_agent(self, name: str, label: str) -> str:
        """The class that was decided on, or else the one that the field or the words suggest."""
        decided = self._names[NAME].classes.get(name)
        if decided:
            is_organisation = decided == ORGANISATION
        else:
            is_organisation = name in self._corporate or agents.is_organisation(label)
        return FOAF.Organization if is_organisation else FOAF.Person


def _key(kind: str, language: str, text: str) -> str:
    """A key that is equal for the spellings of one resource, or "" for mere punctuation."""
    key_of = agents.agent_key if kind == NAME else singular_key
    name = key_of(text, language)
    if not name and has_letter_or_digit(text):
        return digest(text)
    return name
