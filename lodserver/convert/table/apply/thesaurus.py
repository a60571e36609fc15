"""From entries to the statements of a SKOS concept scheme."""

from typing import NamedTuple

from lodserver.convert.table.apply.iris import Namesakes, assign_iris, namespace_of
from lodserver.convert.table.apply.linking import Linker, implied_entries
from lodserver.convert.table.apply.memberships import Memberships, find_collections
from lodserver.convert.table.apply.properties import full_name, stated_triples, typed
from lodserver.convert.table.apply.references import Index, preferred_label
from lodserver.convert.table.apply.schemes import (
    describe_scheme,
    name_schemes,
    note_overridden,
    stated_scheme,
)
from lodserver.convert.table.apply.statements import Draft, in_order, new_draft
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, TableOptions, Value
from lodserver.convert.table.headings import LABELS, LANGUAGES, MATCHES, MEMBERSHIPS, NOTES
from lodserver.convert.table.prefixed_iris import absolute, prefix_of, undeclared
from lodserver.convert.table.problems import Problems
from lodserver.rdf.namespaces import DCT, OWL, RDF, RDFS, SKOS, XSD
from lodserver.rdf.terms import Literal, Properties, is_iri

_LINKS = {
    "broader": (SKOS.broader, SKOS.narrower),
    "category": (SKOS.broader, SKOS.narrower),
    "narrower": (SKOS.narrower, SKOS.broader),
    "related": (SKOS.related, SKOS.related),
    "replacedBy": (DCT.isReplacedBy, DCT.replaces),
}


class _OwnTerm(NamedTuple):
    """A class or property that is added to SKOS, and what it specialises."""

    type: str
    relation: str
    parent: str
    label: str


_OWN_TERMS = {
    "Category": _OwnTerm(OWL.Class, RDFS.subClassOf, SKOS.Concept, "Category"),
    "Descriptor": _OwnTerm(OWL.Class, RDFS.subClassOf, SKOS.Concept, "Descriptor"),
    "useInsteadNote": _OwnTerm(
        OWL.AnnotationProperty, RDFS.subPropertyOf, SKOS.note, "Use instead"
    ),
}
_KEPT_OF_SYNONYMS = {
    "prefLabel",
    "altLabel",
    "use",
    "id",
    "type",
    "deprecated",
    "depth",
    "ignore",
    *LANGUAGES,
}


def own_namespace(base: str) -> str:
    """The namespace of the classes and properties added to SKOS. No plain id leads there."""
    return f"{base}schema/"


def thesaurus(
    entries: list[Entry],
    base: str,
    options: TableOptions,
    problems: Problems,
    base_is_guessed: bool = False,
    namesakes: Namesakes | None = None,
) -> dict[str, Properties]:
    """The statements, in an order that does not depend on that of the rows."""
    stated = stated_scheme(entries, options)
    schemes = [entry for entry in entries if entry.kind == "scheme"]
    name_schemes(
        [one for one in schemes if not one.table.scheme], stated or base, options, problems
    )
    own_schemes = [scheme for scheme in schemes if scheme.table.scheme]
    for scheme in own_schemes:
        scheme.iri = absolute(scheme.table.scheme) or namespace_of(scheme.table, base)
    terms = [entry for entry in entries if entry.kind != "scheme"]
    described, index = _identified(terms, base, options, problems, namesakes)
    linker = Linker(index, problems, any_iri=base_is_guessed or bool(stated))
    builder = _Builder([*schemes, *described], base, linker, problems)
    for entry in (*schemes, *described):
        builder.describe(entry)
    for entry in terms:
        if entry.all("use"):
            builder.add_synonym(entry)
    builder.complete(stated or base)
    describe_scheme(builder.graph, stated or base, options)
    note_overridden([one for one in schemes if one.iri == (stated or base)], options, problems)
    if own_schemes and (stated or base) not in {scheme.iri for scheme in own_schemes}:
        _drop_if_empty(builder.graph, stated or base)
    problems.report()
    return in_order(builder.graph)


def _drop_if_empty(draft: Draft, scheme: str) -> None:
    if set(draft[scheme]) == {RDF.type}:
        del draft[scheme]


def _identified(
    terms: list[Entry],
    base: str,
    options: TableOptions,
    problems: Problems,
    namesakes: Namesakes | None,
) -> tuple[list[Entry], Index]:
    """The entries that get an IRI, those that are only implied too, and their index."""
    described = [entry for entry in terms if not entry.all("use")]
    assign_iris(described, base, problems, options.merge_repeated, namesakes)
    problems.report()
    described = [entry for entry in described if entry.iri]
    index = Index(described, base)
    find_collections(described, index, problems)
    implied = implied_entries(terms, index, problems)
    if implied:
        described += implied
        for entry in described:
            entry.iri = ""
        assign_iris(described, base, problems, options.merge_repeated, namesakes)
        index = Index(described, base)
    return described, index


def _is_other_translation(entry: Entry, label: Value, earlier: Value) -> bool:
    """Whether a glossary without ids repeats a term, in order to translate it in a second way."""
    is_translation = label.column.language != entry.all("prefLabel")[0].column.language
    return is_translation and label.line != earlier.line and not entry.all("id", "notation")


class _Builder:
    """Gathers the statements of entries that have their IRIs."""

    def __init__(self, entries: list[Entry], base: str, linker: Linker, problems: Problems) -> None:
        self.graph = new_draft()
        self._base = base
        self._linker = linker
        self._problems = problems
        self._entries = entries
        self._first: dict[str, Entry] = {}  # Of the entries that have one IRI.
        self._labels: dict[tuple[str, str], Value] = {}
        self._notes: set[tuple[str, Literal, tuple[str, ...]]] = set()
        for entry in entries:
            self._join(entry)
        self._concepts = {iri for iri, entry in self._first.items() if entry.kind == "concept"}
        self._collections = {iri for iri, e in self._first.items() if e.kind == "collection"}
        self._memberships = Memberships(self._collections)

    def _join(self, entry: Entry) -> None:
        if entry.supplement and entry.iri not in self._first:
            problem = f"'{entry.first('id')}' is not on the sheet of concepts. Correct it."
            self._problems.error(entry.file, entry.line, problem)
        first = self._first.setdefault(entry.iri, entry)
        first.category |= entry.category
        first.deprecated |= entry.deprecated
        if first.kind == "concept":
            first.kind = entry.kind
        elif first.kind == "scheme" and entry.kind == "concept" and entry.label:
            problem = f"{entry.iri} is the scheme's IRI, so it cannot be a concept's. Correct it."
            self._problems.error(entry.file, entry.line, problem)

    def describe(self, entry: Entry) -> None:
        """Adds what one entry says."""
        if entry.parent and entry.parent.iri not in ("", entry.iri):
            self._link(entry.iri, "broader", entry.parent.iri)
        for value in entry.values:
            field = value.column.field
            if field in (*_LINKS, *MEMBERSHIPS, "link"):
                self._refer(entry, value)
            elif field in MATCHES:
                self._match(entry, value)
            elif field == "property":
                for subject, predicate, term in stated_triples(entry, value, self._problems):
                    self.graph[subject][predicate].add(term)
                    self._problems.ledger.use(entry, value)
            else:
                self._word(entry, value)

    def _word(self, entry: Entry, value: Value) -> None:
        field, literal = value.column.field, Literal(value.text, value.column.language)
        if field == "prefLabel":
            self._name(entry, value)
        elif field in LABELS:
            self.graph[entry.iri][SKOS.iri + field].add(literal)
        elif field == "notation":
            datatype = value.column.datatype or entry.first("notationType")
            notation = typed(value.text, datatype, entry, self._problems)
            self.graph[entry.iri][SKOS.notation].add(notation)
            for kind in entry.all("notationType"):
                self._problems.ledger.use(entry, kind)
        elif field == "retirementNote":
            self.graph[entry.iri][SKOS.historyNote].add(literal)
        elif field in (*NOTES, "useInstead"):
            self._note(entry, value)
        else:
            return
        self._problems.ledger.use(entry, value)

    def _refer(self, entry: Entry, value: Value) -> None:
        field = value.column.field
        targets = self._linker.targets(entry, value)
        if field in MEMBERSHIPS:
            self._memberships.add(entry.iri, value, targets)
        elif field == "link":
            predicate = full_name(value.column.predicate, entry, self._problems)
            if predicate and targets:
                self.graph[entry.iri][predicate].update(targets)
            elif targets:
                self._problems.ledger.leave(entry, value, "its column names no property")
        else:
            sources = [entry.iri]
            if value.holder:
                sources = self._linker.targets(entry, value._replace(text=value.holder))
            for source in sources:
                for target in targets:
                    self._link(source, field, target)

    def add_synonym(self, entry: Entry) -> None:
        """Makes a term that is not to be used a label of those that are."""
        labels = {Literal(v.text, v.column.language) for v in entry.all("prefLabel", "altLabel")}
        for value in entry.all("use"):
            for target in self._linker.targets(entry, value):
                self.graph[target][SKOS.altLabel] |= labels
                for label in entry.all("prefLabel", "altLabel"):
                    self._problems.ledger.use(entry, label)
        for value in entry.values:
            reason = "its row is only another label of the term to use"
            self._problems.ledger.explain(entry.file, value.line, value.column.letter, reason)
        lost = {value.column.field for value in entry.values} - _KEPT_OF_SYNONYMS
        if not labels:
            self._problems.error(entry.file, entry.line, "USE is given for no term. Fill it in.")
        elif lost:
            problem = (
                f"'{entry.label}' has USE, so it is only a label, and its {', '.join(sorted(lost))}"
                " was left out. Move that to the preferred term."
            )
            self._problems.assume("use", entry.file, entry.line, problem)

    def complete(self, main_scheme: str) -> None:
        """Adds what follows from all the entries together: types, top concepts and members."""
        two_kinds = any(entry.category for entry in self._first.values())
        for entry in self._first.values():
            self._classify(entry, two_kinds)
        for entry in self._entries:
            if not entry.supplement and self._first[entry.iri].kind in ("concept", "collection"):
                scheme = entry.scheme.iri if entry.scheme else main_scheme
                self._enrol(entry.iri, scheme)
        self._memberships.write(self.graph)
        for number, (iri, aspect, targets) in enumerate(sorted(self._notes), 1):
            node = f"_:note{number}"
            self.graph[iri][self._own("useInsteadNote")].add(node)
            self.graph[node].update({RDF.value: {aspect}, RDFS.seeAlso: set(targets)})

    def _classify(self, entry: Entry, two_kinds: bool) -> None:
        about = self.graph[entry.iri]
        types = {
            "concept": SKOS.Concept,
            "collection": SKOS.Collection,
            "scheme": SKOS.ConceptScheme,
        }
        if entry.kind in types:
            about[RDF.type].add(types[entry.kind])
        if entry.deprecated:
            about[OWL.deprecated].add(Literal("true", "", XSD.boolean))
        if entry.kind != "concept":
            return
        if two_kinds:
            about[RDF.type].add(self._own("Category" if entry.category else "Descriptor"))
        if SKOS.prefLabel not in about and not entry.deprecated:
            problem = f"'{entry.first('id')}' has no preferred label. Give it one."
            self._problems.doubt("unnamed", entry.file, entry.line, problem)

    def _enrol(self, iri: str, scheme: str) -> None:
        about = self.graph[iri]
        about[SKOS.inScheme].add(scheme)
        has_parent = any(parent in self._concepts for parent in about.get(SKOS.broader, ()))
        if iri in self._concepts and not has_parent and not self._first[iri].deprecated:
            about[SKOS.topConceptOf].add(scheme)
            self.graph[scheme][SKOS.hasTopConcept].add(iri)

    def _name(self, entry: Entry, value: Value) -> None:
        language, concept = value.column.language, self._first[entry.iri]
        first = self._labels.setdefault((entry.iri, language), value)
        if first.text != value.text and _is_other_translation(entry, value, first):
            self.graph[entry.iri][SKOS.altLabel].add(Literal(value.text, language))
            problem = f"'{value.text}' became another label, beside '{first.text}'."
            self._problems.assume("translation", entry.file, value.line, problem)
            return
        if first.text != value.text:
            where = self._problems.where(entry.file, first.line)
            problem = (
                f"'{value.text}' and '{first.text}' ({where}) are both the preferred "
                f"label of {entry.iri} in one language. Give each concept "
                "its own id, and each column of labels its language, as in prefLabel@de."
            )
            if entry.table.told_apart_by == "notation":
                problem += ' Where codes repeat, write identity = "path" in the recipe.'
            self._problems.error(entry.file, value.line, problem, value.column.letter)
        label = preferred_label(concept, value.text)
        self.graph[entry.iri][SKOS.prefLabel].add(Literal(label, language))
        if concept.category:
            bare = label.removeprefix(f"{concept.first('notation')} ")
            self.graph[entry.iri][RDFS.label].add(Literal(bare, language))

    def _note(self, entry: Entry, value: Value) -> None:
        field, language = value.column.field, value.column.language
        found = None
        if field == "useInstead" or not value.column.separator:
            found = self._linker.use_instead(entry, value._replace(column=Column(field, language)))
        if found:
            aspect, targets = found
            self._notes.add((entry.iri, Literal(aspect, language), tuple(sorted(targets))))
        elif field in NOTES:
            self.graph[entry.iri][SKOS.iri + field].add(Literal(value.text, language))
        else:
            problem = f"'{value.text}' points to no term. Write 'For X use Y', where Y is a term."
            self._problems.error(entry.file, value.line, problem, value.column.letter)

    def _match(self, entry: Entry, value: Value) -> None:
        iri, prefix = absolute(value.text), prefix_of(value.text)
        if iri and is_iri(iri):
            self.graph[entry.iri][SKOS.iri + value.column.field].add(iri)
            self._problems.ledger.use(entry, value)
        elif value.column.missing == "skip":
            self._problems.ledger.leave(entry, value, "it is not an IRI")
        else:
            problem = (
                f"'{value.text}', given as '{value.column.field}', is not an IRI. "
                "Write it in full, from http:// or https:// on."
            )
            if prefix:
                problem = undeclared(prefix, value.text)
            self._problems.error(entry.file, value.line, problem, value.column.letter)

    def _link(self, source: str, field: str, target: str) -> None:
        forward, backward = _LINKS[field]
        if source in self._first:
            self.graph[source][forward].add(target)
        if target in self._first:
            self.graph[target][backward].add(source)

    def _own(self, name: str) -> str:
        """The IRI of an added class or property, which is described once it is used."""
        term = _OWN_TERMS[name]
        iri = own_namespace(self._base) + name
        self.graph[iri][RDF.type] = {term.type}
        self.graph[iri][term.relation] = {term.parent}
        self.graph[iri][RDFS.label] = {Literal(term.label, "en")}
        return iri
