"""One thesaurus from all the authority records."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pymarc import Record

from lodserver.convert.marc.authority import linking, naming
from lodserver.convert.marc.authority.arrays import turn_into_arrays
from lodserver.convert.marc.authority.entries import Authority, read_entry
from lodserver.convert.marc.authority.numbers import number_key, own_iri
from lodserver.errors import UsageError
from lodserver.rdf.namespaces import DCT, OWL, RDF, SKOS, XSD
from lodserver.rdf.storage import term_order
from lodserver.rdf.terms import Literal, Properties, Triple, graph_of, literals, nodes

DEFAULT_TITLE = "Authority file"
_GUESSES = {
    linking.ADDED: "Headings that are referred to but have no record, and became concepts: "
    "{}. Add their records, or give {command}--missing note.",
    linking.NOTED: "Headings that are referred to but have no record, and are kept in notes: {}.",
    linking.UNCLEAR: "References that fit several records, and are kept as notes: {}. "
    "Put the number of the right record in $0.",
    linking.UNLINKED: "Headings in 7XX with neither an IRI nor a language, kept as notes: {}. "
    "Put the IRI in $0, or a language code in $9.",
    linking.ASSUMED: "Links in 7XX that name no relation, and became close matches: {}. "
    "Name another in $4.",
}


@dataclass(frozen=True)
class Options:
    """How a thesaurus is named and tagged, and how its messages name the ways out."""

    base: str | None = None
    title: str = DEFAULT_TITLE
    language: str = ""
    adds_missing: bool = True
    # How messages name the option for the base, and the command that has the other options.
    base_option: str = "--base"
    command: str = ""


class Thesaurus:
    """Takes in authority records one by one, and then gives their graph."""

    def __init__(self, options: Options, warn: Callable[[str], None]) -> None:
        self._options = options
        self._warn = warn
        self._entries: list[Authority] = []
        self.remarks: list[str] = []  # What was guessed, once the graph is made.

    def add(self, record: Record, position: str) -> str:
        """Takes in a record. Returns the reason if it cannot be converted, or else ""."""
        entry = read_entry(record, position)
        if not entry.label and not (entry.is_retired and entry.number):
            return "it has no heading. Give it a field such as 150 $a."
        self._entries.append(entry)
        return ""

    def graph(self) -> dict[str, Properties]:
        """The scheme and its concepts, in an order that does not depend on that of the records."""
        entries = sorted(naming.latest(self._entries), key=_order)
        replaced = len(self._entries) - len(entries)
        if replaced:
            self.remarks.append(f"Records replaced by a later state of themselves: {replaced:,}.")
        scheme = self._name(entries)
        self._settle_languages(entries)
        linker = linking.Linker(entries, self._options.base, scheme, self._options.adds_missing)
        triples: list[Triple] = []
        for entry in entries:
            triples += _own_triples(entry)
            triples += linker.triples(entry)
        triples += linker.added_concepts()
        self._tell_guesses(linker.guesses)
        concepts = graph_of(triples)
        turn_into_arrays({entry.iri for entry in entries if entry.is_node_label}, concepts)
        for properties in concepts.values():
            _keep_one_preferred_label(properties)
        return _sorted({scheme: self._scheme(scheme, concepts), **concepts})

    def _name(self, entries: list[Authority]) -> str:
        """Gives the entries their IRIs, and returns the scheme's."""
        base = self._options.base
        option = self._options.base_option
        if base:
            naming.name_under(base, entries, self._warn)
            moved = [entry for entry in entries if own_iri(entry.iris) not in ("", entry.iri)]
            if moved:
                self.remarks.append(
                    f"Records with an IRI of their own, which became an exact match: "
                    f"{len(moved):,}, such as {own_iri(moved[0].iris)}. "
                    f"To name the concepts by those IRIs, leave out {option}."
                )
            return base
        lacking = [entry for entry in entries if not own_iri(entry.iris)]
        if lacking:
            raise UsageError(
                f"{lacking[0].position}: this authority record gives no IRI of its own. Say what "
                f"the concepts' IRIs start with by {option}, such as https://example.org/terms/."
            )
        namespace = naming.keep_own_iris(entries)
        self.remarks.append(
            f"The concepts keep the IRIs that their records give, such as {entries[0].iri}. "
            f"For IRIs of your own, give {option}."
        )
        return namespace

    def _settle_languages(self, entries: list[Authority]) -> None:
        """Gives each entry a language: the one asked for, else its own, else the commonest."""
        stated = Counter(entry.language for entry in entries if entry.language)
        usual = max(sorted(stated), key=lambda language: stated[language], default="")
        for entry in entries:
            entry.language = self._options.language or entry.language or usual
        if self._options.language:
            return
        way_out = f"give {self._options.command}--lang."
        if stated:
            self.remarks.append(
                f"Headings are taken to be in the language of cataloguing (040): "
                f"{', '.join(sorted(stated))}. For another, {way_out}"
            )
        else:
            self.remarks.append(f"The records name no language. To tag their labels, {way_out}")

    def _tell_guesses(self, guesses: dict[str, Counter[str]]) -> None:
        for kind, message in _GUESSES.items():
            if kind in guesses:
                counted = f"{len(guesses[kind]):,}, such as '{min(guesses[kind])}'"
                self.remarks.append(message.format(counted, command=self._options.command))

    def _scheme(self, scheme: str, concepts: dict[str, Properties]) -> Properties:
        """Puts the concepts into the scheme, and returns its description."""
        retired = {iri for iri, properties in concepts.items() if OWL.deprecated in properties}
        about: Properties = {RDF.type: [SKOS.ConceptScheme]}
        if self._options.title:
            about[DCT.title] = [Literal(self._options.title)]
        for iri, properties in concepts.items():
            properties[SKOS.inScheme] = [scheme]
            has_parent_in_use = not retired.issuperset(nodes(properties, SKOS.broader))
            is_concept = SKOS.Concept in properties[RDF.type]
            if is_concept and iri not in retired and not has_parent_in_use:
                properties[SKOS.topConceptOf] = [scheme]
                about.setdefault(SKOS.hasTopConcept, []).append(iri)
        return about


def _order(entry: Authority) -> tuple[str, str, str]:
    return entry.agency, entry.number, entry.heading


def _own_triples(entry: Authority) -> Iterator[Triple]:
    """What an entry says of itself, and not of other headings."""
    yield entry.iri, RDF.type, SKOS.Concept
    texts = entry.texts
    if entry.label:
        texts = [(SKOS.prefLabel, entry.label), *texts]
    for predicate, text in texts:
        if text.value:
            yield entry.iri, predicate, Literal(text.value, text.language or entry.language)
    for predicate, value in entry.facts:
        yield entry.iri, predicate, value
    for iri in entry.iris:
        if number_key(iri) != number_key(entry.iri):
            yield entry.iri, SKOS.exactMatch, iri
    if entry.is_retired:
        yield entry.iri, OWL.deprecated, Literal("true", "", XSD.boolean)


def _keep_one_preferred_label(properties: Properties) -> None:
    """Keeps the first preferred label in each language, and makes the others alternative ones.

    SKOS allows no more than that, and no label that repeats one of another kind.
    """
    preferred: dict[str, Literal] = {}
    labels = literals(properties, SKOS.prefLabel)
    for label in labels:
        preferred.setdefault(label.language, label)
    all_labels = {*labels, *literals(properties, SKOS.altLabel)}
    properties[SKOS.prefLabel] = list(preferred.values())
    properties[SKOS.altLabel] = list(all_labels.difference(preferred.values()))
    hidden = set(literals(properties, SKOS.hiddenLabel))
    properties[SKOS.hiddenLabel] = list(hidden - all_labels)


def _sorted(graph: dict[str, Properties]) -> dict[str, Properties]:
    """The graph in a fixed order, without properties that have no value."""
    found: dict[str, Properties] = {}
    for subject, properties in sorted(graph.items()):
        found[subject] = {}
        for predicate, values in sorted(properties.items()):
            if values:
                found[subject][predicate] = sorted(values, key=term_order)
    return found
