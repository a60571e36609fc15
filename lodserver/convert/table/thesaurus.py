"""From entries to the statements of a SKOS concept scheme."""

from collections import defaultdict

from lodserver.convert.table.columns import LABELS, MATCHES, NOTES, Column
from lodserver.convert.table.entries import Entry, Problems, TableOptions, Value
from lodserver.convert.table.iris import absolute, assign_iris
from lodserver.convert.table.linking import Linker, implied_entries
from lodserver.convert.table.references import Index, preferred_label
from lodserver.rdf.namespaces import DCT, OWL, RDF, RDFS, SKOS, XSD
from lodserver.rdf.terms import Literal, Properties, Term, is_iri

_LINKS = {
    "broader": (SKOS.broader, SKOS.narrower),
    "category": (SKOS.broader, SKOS.narrower),
    "narrower": (SKOS.narrower, SKOS.broader),
    "related": (SKOS.related, SKOS.related),
    "replacedBy": (DCT.isReplacedBy, DCT.replaces),
}
_OWN_TERMS = {
    "Category": (OWL.Class, RDFS.subClassOf, SKOS.Concept, "Category"),
    "Descriptor": (OWL.Class, RDFS.subClassOf, SKOS.Concept, "Descriptor"),
    "useInsteadNote": (OWL.AnnotationProperty, RDFS.subPropertyOf, SKOS.note, "Use instead"),
}


def own_namespace(base: str) -> str:
    """Of the classes and properties that a thesaurus adds to SKOS. No plain id leads here."""
    return f"{base}schema/"


def thesaurus(
    entries: list[Entry], base: str, options: TableOptions, problems: Problems
) -> dict[str, Properties]:
    """In an order that does not depend on that of the rows."""
    concepts = [entry for entry in entries if not entry.all("use")]
    assign_iris(concepts, base, problems)
    problems.report()
    index = Index(concepts, base)
    if implied := implied_entries(entries, index, problems):
        for entry in (concepts := concepts + implied):
            entry.iri = ""
        assign_iris(concepts, base, problems)
        index = Index(concepts, base)
    builder = _Builder(concepts, base, Linker(index, problems), problems)
    for entry in concepts:
        builder.describe(entry)
    for entry in entries:
        if entry.all("use"):
            builder.add_synonym(entry)
    builder.complete(options)
    problems.report()
    return {
        subject: {
            p: sorted(values, key=str) for p, values in sorted(properties.items(), key=_order)
        }
        for subject, properties in sorted(
            builder.graph.items(), key=lambda s: (s[0][0] == "_", s[0])
        )
    }


def _order(item: tuple[str, object]) -> tuple[bool, str]:
    return item[0] != SKOS.prefLabel, item[0]


class _Builder:
    def __init__(
        self, concepts: list[Entry], base: str, linker: Linker, problems: Problems
    ) -> None:
        self.graph: dict[str, dict[str, set[Term]]] = defaultdict(lambda: defaultdict(set))
        self._base = base
        self._linker = linker
        self._problems = problems
        self._concepts: dict[str, Entry] = {}
        self._labels: dict[tuple[str, str], Value] = {}
        self._notes: set[tuple[str, Literal, tuple[str, ...]]] = set()
        for entry in concepts:
            first = self._concepts.setdefault(entry.iri, entry)
            first.category |= entry.category
            first.deprecated |= entry.deprecated

    def describe(self, entry: Entry) -> None:
        about = self.graph[entry.iri]
        if entry.parent:
            self._link(entry.iri, "broader", entry.parent.iri)
        for value in entry.values:
            field, literal = value.column.field, Literal(value.text, value.column.language)
            if field == "prefLabel":
                self._name(entry, value)
            elif field in LABELS:
                about[SKOS.iri + field].add(literal)
            elif field == "notation":
                about[SKOS.notation].add(Literal(value.text))
            elif field in (*NOTES, "useInstead"):
                self._note(entry, value)
            elif field in MATCHES:
                self._match(entry, value)
            elif field in _LINKS:
                holder = value._replace(text=value.holder)
                for source in self._linker.targets(entry, holder) if value.holder else [entry.iri]:
                    for target in self._linker.targets(entry, value):
                        self._link(source, field, target)

    def add_synonym(self, entry: Entry) -> None:
        """A term that is not to be used becomes a label of those that are."""
        labels = {Literal(v.text, v.column.language) for v in entry.all("prefLabel", "altLabel")}
        for value in entry.all("use"):
            for target in self._linker.targets(entry, value):
                self.graph[target][SKOS.altLabel] |= labels
        fields = {value.column.field for value in entry.values}
        if not labels:
            self._problems.error(entry.file, entry.line, "USE is given for no term. Fill it in.")
        elif lost := fields - {"prefLabel", "altLabel", "use", "id", "type", "deprecated"}:
            problem = (
                f"'{entry.label}' has USE, so it is only a label, and its {', '.join(sorted(lost))}"
                " was left out. Move that to the preferred term."
            )
            self._problems.doubt("use", entry.file, entry.line, problem)

    def complete(self, options: TableOptions) -> None:
        scheme = self.graph[self._base]
        scheme[RDF.type].add(SKOS.ConceptScheme)
        for predicate, text, language in (
            (DCT.title, options.title, options.language),
            (OWL.versionInfo, options.version, ""),
            (DCT.publisher, options.publisher, ""),
            (DCT.license, options.licence, ""),
        ):
            if text:
                is_link = predicate in (DCT.publisher, DCT.license) and absolute(text) == text
                scheme[predicate].add(text if is_link and is_iri(text) else Literal(text, language))
        two_kinds = any(entry.category for entry in self._concepts.values())
        for iri, entry in self._concepts.items():
            about = self.graph[iri]
            about[RDF.type].add(SKOS.Concept)
            about[SKOS.inScheme].add(self._base)
            if two_kinds:
                about[RDF.type].add(self._own("Category" if entry.category else "Descriptor"))
            if entry.deprecated:
                about[OWL.deprecated].add(Literal("true", "", XSD.boolean))
            elif not any(parent in self._concepts for parent in about.get(SKOS.broader, ())):
                about[SKOS.topConceptOf].add(self._base)
                scheme[SKOS.hasTopConcept].add(iri)
            if SKOS.prefLabel not in about and not entry.deprecated:
                problem = f"'{entry.first('id')}' has no preferred label. Give it one."
                self._problems.doubt("unnamed", entry.file, entry.line, problem)
        for number, (iri, aspect, targets) in enumerate(sorted(self._notes), 1):
            self.graph[iri][self._own("useInsteadNote")].add(node := f"_:note{number}")
            self.graph[node].update({RDF.value: {aspect}, RDFS.seeAlso: set(targets)})

    def _name(self, entry: Entry, value: Value) -> None:
        language, concept = value.column.language, self._concepts[entry.iri]
        first = self._labels.setdefault((entry.iri, language), value)
        if first.text != value.text:
            problem = (
                f"'{value.text}' and '{first.text}' (line {first.line}) are both the preferred "
                f"label of {entry.iri} in one language. Give each concept its own id, and each "
                "column of labels its language, as in prefLabel@de."
            )
            self._problems.error(entry.file, value.line, problem)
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
            self._notes.add((entry.iri, Literal(found[0], language), tuple(sorted(found[1]))))
        elif field in NOTES:
            self.graph[entry.iri][SKOS.iri + field].add(Literal(value.text, language))
        else:
            problem = f"'{value.text}' points to no term. Write 'For X use Y', where Y is a term."
            self._problems.error(entry.file, value.line, problem)

    def _match(self, entry: Entry, value: Value) -> None:
        if (iri := absolute(value.text)) and is_iri(iri):
            self.graph[entry.iri][SKOS.iri + value.column.field].add(iri)
        else:
            problem = (
                f"'{value.text}', given as '{value.column.field}', is not an IRI. "
                "Write it in full, from http:// or https:// on."
            )
            self._problems.error(entry.file, value.line, problem)

    def _link(self, source: str, field: str, target: str) -> None:
        for start, predicate, end in zip(
            (source, target), _LINKS[field], (target, source), strict=True
        ):
            if start in self._concepts:
                self.graph[start][predicate].add(end)

    def _own(self, name: str) -> str:
        type_, relation, parent, label = _OWN_TERMS[name]
        iri = own_namespace(self._base) + name
        self.graph[iri].update(
            {RDF.type: {type_}, relation: {parent}, RDFS.label: {Literal(label, "en")}}
        )
        return iri
