"""Values as HTML that carries their triples in RDFa."""

from collections.abc import Callable
from functools import cache, cached_property, lru_cache, partial
from itertools import product

from lodserver.rdf.manchester import Style, expression
from lodserver.rdf.markup import MARKUP_TYPES
from lodserver.rdf.model.roles import NAME_ROLES, NOTE_ROLES, TEXT_ROLES, Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.model.supplements import MATCH_ROLES
from lodserver.rdf.namespaces import DCT, OWL, RDF, RDFS, SKOS, SKOSXL, XSD
from lodserver.rdf.terms import (
    Graph,
    Literal,
    Properties,
    Term,
    Triple,
    is_blank,
    list_cells,
    nodes,
)
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.rdf.written_ids import iris_meant
from lodserver.vocab.cards import Card
from lodserver.vocab.description import OF_AXIOMS
from lodserver.web.pages.i18n import is_known_language
from lodserver.web.pages.markup import Linker, escape, language_attributes, outside_link
from lodserver.web.pages.notes import formatted, has_lines
from lodserver.web.pages.values import (
    DATE_ROLES,
    DATE_TYPES,
    has_own_datatype,
    identifier,
    written_date,
)

_PREFIXES = {
    "dct": DCT.iri,
    "owl": OWL.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "skos": SKOS.iri,
    "skosxl": SKOSXL.iri,
    "xsd": XSD.iri,
}
PREFIX_ATTRIBUTE = " ".join(f"{name}: {iri}" for name, iri in _PREFIXES.items())
# Parsers limit the depth of elements. What lies deeper is still there as RDFa.
MAX_VISIBLE_DEPTH = 40
_COMMON = Prefixes()
_NOTE_ROLES = frozenset({*NOTE_ROLES, Role.TEXT})
_TO_TERMS = (Role.PARENT, Role.SUPERCLASS, Role.SUPERPROPERTY, Role.DOMAIN, Role.RANGE)
WITH_WRITTEN_IDS = (Role.SUCCESSOR, Role.CONSIDER, Role.CROSS_REFERENCE, RDFS.seeAlso)


@lru_cache(maxsize=4096)
def curie(iri: str) -> str:
    """The IRI as an attribute of RDFa takes it: with a prefix, if pages declare one for it."""
    short = _COMMON.shorten(iri)
    if short:
        prefix, name = short
        if prefix in _PREFIXES:
            return f"{prefix}:{name}"
    return escape(iri)


def terms_with_supers(schema: Schema, iri: str) -> str:
    """A class or property and all above it, so that clients need know only standard ones."""
    return " ".join(map(curie, (iri, *schema.supers(iri))))


class Annotator:
    """Writes values as HTML and RDFa, and notes their triples so that `remainder` adds the rest."""

    def __init__(
        self,
        graph: Graph,
        cards: dict[str, Card],
        schema: Schema,
        linker: Linker,
        prefixes: Prefixes,
        terms: Callable[[str], str] | None = None,
    ) -> None:
        """`terms` is `terms_with_supers` for this schema, from a caller that caches its answers."""
        self._graph = graph
        self._cards = cards
        self._schema = schema
        self._linker = linker
        self._prefixes = prefixes
        self._terms = terms or cache(partial(terms_with_supers, schema))
        self._shown: set[Triple] = set()
        self._opened: set[str] = set()

    def terms(self, iri: str) -> str:
        """A class or property and all above it, as the value of an attribute."""
        return self._terms(iri)

    def types(self, subject: str) -> str:
        """The value of `typeof` for `subject`."""
        terms = []
        for type_ in nodes(self._graph.get(subject, {}), RDF.type):
            if not is_blank(type_):
                self._shown.add((subject, RDF.type, type_))
                terms += self._terms(type_).split()
        return " ".join(dict.fromkeys(terms))

    def value(self, subject: str, predicate: str, value: Term, depth: int = 0) -> str:
        """A triple's value as HTML, for a place in the page where `subject` is the current one."""
        if isinstance(value, Literal):
            self._shown.add((subject, predicate, value))
            return self._written_link(subject, predicate, value) or self._literal_value(
                predicate, value
            )
        line = self._expression(value, predicate)
        if line:
            return line  # It is for reading, and its triples are left to `remainder`.
        self._shown.add((subject, predicate, value))
        relation = f' rel="{self._terms(predicate)}"'
        if self._is_part(predicate, value):
            inside = self._inside(value, depth + 1)
            return f'<div{relation} resource="{escape(value)}">{inside}</div>'
        if self._schema.role(predicate) in MATCH_ROLES:
            return self._mapping(relation, value)
        return self.link(relation, value, is_term=self._schema.role(predicate) in _TO_TERMS)

    def _written_link(self, subject: str, predicate: str, text: Literal) -> str:
        """The link for an id that is written as text and names a resource of the site, or ""."""
        if self._schema.role(predicate) not in WITH_WRITTEN_IDS:
            return ""
        for iri in iris_meant(text.value, subject):
            if iri in self._cards:
                link = self._linker.anchor(self._cards[iri])
                triple = _unseen(self._terms(predicate), text)
                return f"{triple}{link} <small>{escape(text.value)}</small>"
        return ""

    def annotations(self, subject: str, predicate: str, value: Term) -> str:
        """What annotated axioms say about a statement, such as its sources, or ""."""
        if not self._axioms:
            return ""
        said = []
        for axiom in self._axioms.get((subject, predicate, self._wording(value, predicate)), ()):
            for key, values in axiom.items():
                if key != RDF.type and key not in OF_AXIOMS:
                    shown = ", ".join(map(self.plain, values))
                    said.append(f"{self._linker.heading(key)}: {shown}")
        return f'<div class="source">{" · ".join(said)}</div>' if said else ""

    @cached_property
    def _axioms(self) -> dict[tuple[str, str, Term], list[Properties]]:
        """The annotated axioms, by the statement that each is about."""
        found: dict[tuple[str, str, Term], list[Properties]] = {}
        for axiom in self._graph.values():
            if OWL.annotatedSource in axiom:
                for subject, predicate, value in product(
                    *(axiom.get(key, ()) for key in OF_AXIOMS)
                ):
                    statement = (str(subject), str(predicate), self._wording(value, str(predicate)))
                    found.setdefault(statement, []).append(axiom)
        return found

    def _wording(self, value: Term, predicate: str) -> Term:
        """The value, or its line if it is an expression: an axiom has its own copy of that."""
        return expression(value, self._graph, Style(str), predicate) or value

    def _literal_value(self, predicate: str, value: Literal) -> str:
        terms = self._terms(predicate)
        readable = self._readable(self._schema.role(predicate), value)
        if readable:
            return _unseen(terms, value) + readable
        return self._literal(terms, *value)

    def _readable(self, role: str, value: Literal) -> str | None:
        """How a reader sees a literal, where that is not as it is written."""
        text, _, datatype = value
        linker = self._linker
        if datatype in DATE_TYPES or role in DATE_ROLES:
            return written_date(value, linker.interface)
        if role == Role.NOTATION and has_own_datatype(value):
            return f"{escape(text)} <small>{linker.span(linker.type_name(datatype))}</small>"
        if role in _NOTE_ROLES or (datatype in MARKUP_TYPES and role not in NAME_ROLES):
            return self._note(value)
        return None

    def _note(self, note: Literal) -> str | None:
        """A note with its markup and links, or None if it has none."""
        linker = self._linker
        html = formatted(note, linker.uses_markdown)
        if not html:
            return None
        is_plain = note.datatype not in MARKUP_TYPES and not linker.uses_markdown
        classes = "note"
        if is_plain and has_lines(note.value):
            classes = "note lines"
        language = note.language if is_known_language(note.language) else ""
        return f'<div class="{classes}"{linker.attributes(note.value, language)}>{html}</div>'

    def _mapping(self, relation: str, iri: str) -> str:
        """A link with the name of its vocabulary."""
        vocabulary = self._linker.vocabulary_of(iri)
        link = self.target(relation, iri)
        return f"{link} <small>{vocabulary}</small>" if vocabulary else link

    def target(self, relation: str, iri: str) -> str:
        """A link to what something is mapped to, as `link` but never with a bare IRI."""
        if iri in self._cards:
            return self.link(relation, iri)
        name = identifier(iri) if iri.startswith("http") else iri
        return outside_link(iri, name, f'{relation} resource="{escape(iri)}"' if relation else "")

    def mapped(self, subject: str, predicate: str, iri: str) -> str:
        """The `target` of a triple of the page's subject."""
        self._shown.add((subject, predicate, iri))
        link = self.target(f' rel="{self._terms(predicate)}"', iri)
        return link + self.annotations(subject, predicate, iri)

    @property
    def style(self) -> Style:
        """Manchester syntax with linked labels."""
        return Style(
            partial(self.link, "", is_term=True), '<i class="keyword">{}</i>'.format, escape
        )

    def _expression(self, node: str, predicate: str) -> str:
        """The class expression that `node` stands for, or "" if it is none."""
        if not node.startswith("_:"):
            return ""
        line = expression(node, self._graph, self.style, predicate)
        if not line:
            return ""
        return f'<span class="expression">{line}</span>'

    def _is_part(self, predicate: str, node: str) -> bool:
        if node.startswith("_:"):
            return True
        if node not in self._graph:
            return False
        page_subject = next(iter(self._graph))  # A description starts with its own resource.
        return node != page_subject and self._schema.is_part(predicate, node, self._graph)

    def plain(self, value: Term, predicate: str = "") -> str:
        """A value by itself, which says nothing in RDFa about the page's subject."""
        if isinstance(value, Literal):
            return self._linker.span(value)
        if not self._is_part(predicate, value):
            return self.link("", value)
        line = self._expression(value, predicate)
        if line:
            return line
        return f'<div about="{escape(value)}">{self._inside(value, 1)}</div>'

    def link(self, relation: str, iri: str, is_term: bool = False) -> str:
        """A link to a resource. `relation` is its attribute `rel` or `rev`, or "" for no triple.

        The triple has the stable IRI, while `href` stays in this release and language. A term of
        another ontology shows as prefix:name even if no prefix is declared.
        """
        attributes = ""
        if relation:
            attributes = f'{relation} resource="{escape(iri)}"'
        card = self._cards.get(iri)
        if card is None and is_term:
            return outside_link(iri, self._linker.naming.prefixed_name(iri), attributes)
        if card is None:
            short = self._prefixes.shorten(iri)
            return outside_link(iri, ":".join(short or ()), attributes)
        if not relation:
            return self._linker.anchor(card)
        return self._linker.anchor(card, attributes, self._stated_label(card))

    def _stated_label(self, card: Card) -> str:
        """A resource's label with its triple, or "" unless one triple of this release states it."""
        naming = self._linker.naming
        if not naming.shows_label(card) or not self._linker.is_local(card.iri):
            return ""
        label = naming.best(card)
        if not label.predicate or label.node:
            return ""
        return self._literal(curie(label.predicate), label.text, label.language, label.datatype)

    def _literal(self, terms: str, text: str, language: str, datatype: str) -> str:
        """A literal as it is written. Its triple stands apart if the text cannot carry it."""
        if datatype or not text.strip() or (language and not is_known_language(language)):
            literal = Literal(text, language, datatype)
            return f"{_unseen(terms, literal)}{self._linker.span(literal)}"
        attributes = self._linker.attributes(text, language)
        if "\n" in text and has_lines(text):
            attributes += ' class="lines"'
        return f'<span property="{terms}"{attributes}>{escape(text)}</span>'

    def _inside(self, node: str, depth: int) -> str:
        """What a part says: as a list, or as its texts and then its other properties."""
        properties = self._graph.get(node, {})
        text_predicates = self._with_role(properties, *TEXT_ROLES)
        is_repeated = node in self._opened
        # A part with an IRI may well be shared, but one without a text could be part of a loop.
        may_loop = is_repeated and (is_blank(node) or not text_predicates)
        if may_loop or depth > MAX_VISIBLE_DEPTH:
            return "…"
        self._opened.add(node)
        cells = list_cells(node, self._graph)
        if cells:
            return self._ordered_list(cells, depth)
        sentence = self._values(node, text_predicates, depth)
        if is_repeated:
            return " ".join(sentence)
        if self._with_role(properties, Role.LABEL_TEXT):
            return " ".join([*sentence, self.sources(node, depth)]).strip()
        told = set(text_predicates)
        if sentence:
            told |= {RDF.type, RDFS.seeAlso}  # The heading says as much as the type.
            links = self._values(node, [RDFS.seeAlso], depth)
            if links:
                sentence += ["→", ", ".join(links)]
        others = [predicate for predicate in properties if predicate not in told]
        return " ".join(sentence) + self._nested_rows(node, others, depth)

    def _ordered_list(self, cells: list[tuple[str, Term]], depth: int) -> str:
        items = []
        for cell, member in cells:
            html = self.value(cell, RDF.first, member, depth)
            items.append(f'<li about="{escape(cell)}">{html}</li>')
        return f"<ol>{''.join(items)}</ol>"

    def _nested_rows(self, node: str, predicates: list[str], depth: int) -> str:
        if not predicates:
            return ""
        rows = []
        for predicate in predicates:
            rows.append(f"<dt>{self._linker.heading(predicate)}</dt>")
            for html in self._values(node, [predicate], depth):
                rows.append(f"<dd>{html}</dd>")
        return f'<dl class="nested">{"".join(rows)}</dl>'

    def _values(self, node: str, predicates: list[str], depth: int) -> list[str]:
        """The HTML of each value that `node` has for these predicates."""
        properties = self._graph.get(node, {})
        found = []
        for predicate in predicates:
            for value in properties.get(predicate, ()):
                found.append(self.value(node, predicate, value, depth))
        return found

    def _with_role(self, properties: Properties, *roles: str) -> list[str]:
        return [predicate for predicate in properties if self._schema.role(predicate) in roles]

    def sources(self, label: str, depth: int = 0) -> str:
        """Where a label node is from, or "". For a place where the node is the current subject."""
        predicates = self._with_role(self._graph.get(label, {}), Role.SOURCE)
        sources = self._values(label, predicates, depth)
        if not sources:
            return ""
        heading = self._linker.heading(Role.SOURCE)
        return f'<div class="source">{heading}: {", ".join(sources)}</div>'

    def remainder(self) -> str:
        """The triples that the page has not shown, such as hidden labels, as invisible RDFa."""
        blocks = []
        for subject, properties in self._graph.items():
            unseen = []
            for predicate, values in properties.items():
                for value in values:
                    if (subject, predicate, value) not in self._shown:
                        unseen.append(_unseen(self._terms(predicate), value))
            if unseen:
                blocks.append(f'<div about="{escape(subject)}">{"".join(unseen)}</div>')
        return "".join(blocks)


def _unseen(terms: str, value: Term) -> str:
    """An empty element that carries a triple."""
    if isinstance(value, str):
        return f'<span rel="{terms}" resource="{escape(value)}"></span>'
    if value.datatype:
        kind = f' datatype="{curie(value.datatype)}"'
    else:
        kind = language_attributes(value.language)
    return f'<span property="{terms}" content="{escape(value.value)}"{kind}></span>'
