"""The resources that documents share: agents, places, types, languages and keywords."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from lodserver.convert.dc import agents
from lodserver.convert.dc.fields import KINDS
from lodserver.convert.dc.keywords import Keywords
from lodserver.convert.dc.names import ORGANISATION, Names
from lodserver.convert.dc.records import Value
from lodserver.convert.dc.report import Report
from lodserver.convert.dc.review import KEYWORD, NAME, PLACE, TYPE, Review
from lodserver.convert.dc.spellings import singular_key
from lodserver.convert.dc.thesaurus import Thesaurus
from lodserver.convert.dc.values import is_address, language_code, language_names
from lodserver.convert.marc.cleaning import digest, key, slug
from lodserver.rdf.namespaces import DCT, FOAF, RDF, RDFS, SKOS
from lodserver.rdf.terms import Literal, Term, Triple

_FOLDERS = {NAME: "agent", PLACE: "place", TYPE: "type", KEYWORD: "keyword"}
_CLASSES = {PLACE: DCT.Location, TYPE: RDFS.Class}


class Resources:
    """First `note` every value, then `settle`, and then ask for their `terms`."""

    def __init__(
        self, base: str, language: str, thesaurus: Thesaurus | None, review: Review
    ) -> None:
        self._base = base
        self._language = language
        self._thesaurus = thesaurus
        self._keywords = Keywords(thesaurus, review, language) if thesaurus else None
        self._names = {
            kind: Names(kind, partial(_key, kind, language), review)
            for kind in _FOLDERS
            if kind != KEYWORD or not thesaurus
        }
        self._corporate: set[str] = set()  # The keys of names that their field shows to be so.
        self._languages: dict[str, set[Literal]] = defaultdict(set)
        self._subject_iris: set[str] = set()
        self.scheme = f"{base}keywords"

    def note(self, value: Value) -> None:
        kind = KINDS[value.field]
        if is_address(value.text):
            if kind == KEYWORD:
                self._subject_iris.add(value.text)
        elif kind == KEYWORD and self._keywords:
            self._keywords.note(Literal(value.text, value.language))
        else:
            self._names[kind].note(value.text)
            if value.field in ("publisher", "organisation") and not agents.has_initials(value.text):
                self._corporate.add(self._names[NAME].key_of(value.text))

    def settle(self, report: Report) -> None:
        for kind, names in self._names.items():
            names.settle(self._language)
            if names.spellings:
                spellings = sum(map(len, names.spellings.values()))
                report.resources[kind] = (len(names.spellings), spellings)
        report.notes["Subject IRIs kept"] = len(self._subject_iris)
        if self._keywords and self._thesaurus:
            self._keywords.settle(report)
            for note, iris in (
                ("not in the thesaurus", self._subject_iris - self._thesaurus.names.keys()),
                ("deprecated", self._subject_iris & self._thesaurus.replacements.keys()),
            ):
                report.notes[f"Of those {note}, such as {min(iris, default='')}"] = len(iris)

    def terms(self, value: Value) -> list[Term]:
        if is_address(value.text):
            return [value.text]
        if value.field == "language":
            return [self._language_iri(value.text)]
        kind = KINDS[value.field]
        if kind == KEYWORD and self._keywords:
            return self._keywords.targets[Literal(value.text, value.language)]
        names = self._names[kind]
        target = names.targets[names.key_of(value.text)]
        return [target if is_address(target) else self._iri(kind, target)] if target else []

    def _iri(self, kind: str, name: str) -> str:
        return f"{self._base}{_FOLDERS[kind]}/{slug(name)}"

    def _language_iri(self, text: str) -> str:
        code = language_code(text)
        iri = f"{self._base}language/{code or slug(key(text) or text)}"
        if iri not in self._languages or not code:
            self._languages[iri].update(language_names(code) if code else [Literal(text)])
        return iri

    def triples(self, title: Literal) -> Iterator[Triple]:
        for iri, labels in self._languages.items():
            yield iri, RDF.type, DCT.LinguisticSystem
            for label in {label.language: label for label in sorted(labels)}.values():
                yield iri, RDFS.label, label
        for kind, names in self._names.items():
            for name in names.spellings:
                for predicate, value in self._described(kind, name):
                    yield self._iri(kind, name), predicate, value
        if KEYWORD in self._names and self._names[KEYWORD].spellings:
            yield self.scheme, RDF.type, SKOS.ConceptScheme
            yield self.scheme, DCT.title, title

    def _described(self, kind: str, name: str) -> Iterator[tuple[str, Term]]:
        names = self._names[kind]
        label = Literal(names.label(name), "" if kind == NAME else self._language)
        if kind == NAME:
            corporate = name in self._corporate or agents.is_organisation(label.value)
            if name in names.classes:
                corporate = names.classes[name] == ORGANISATION
            yield RDF.type, FOAF.Organization if corporate else FOAF.Person
            yield FOAF.name, label
        elif kind == KEYWORD:
            yield from ((RDF.type, SKOS.Concept), (SKOS.prefLabel, label))
            yield from ((SKOS.inScheme, self.scheme), (SKOS.topConceptOf, self.scheme))
        else:
            yield from ((RDF.type, _CLASSES[kind]), (RDFS.label, label))
        for spelling in names.spellings[name].keys() - {label.value}:
            yield SKOS.hiddenLabel, label._replace(value=spelling)


def _key(kind: str, language: str, text: str) -> str:
    name = agents.agent_key(text, language) if kind == NAME else singular_key(text, language)
    return name or digest(text) * any(map(str.isalnum, text))
