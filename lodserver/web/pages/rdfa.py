"""Values as HTML that carries their triples in RDFa."""

from functools import lru_cache, partial

from lodserver.rdf.manchester import Style, expression
from lodserver.rdf.markup import MARKUP_TYPES
from lodserver.rdf.namespaces import DCT, OWL, RDF, RDFS, SKOS, SKOSXL, XSD
from lodserver.rdf.roles import MAPPING_ROLES, NAME_ROLES, NOTE_ROLES, TEXT_ROLES, Role
from lodserver.rdf.schema import Schema
from lodserver.rdf.terms import Graph, Literal, Properties, Term, Triple, is_blank, list_cells
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.vocab.cards import Card
from lodserver.web.i18n import is_known_language
from lodserver.web.pages.markup import Linker, escape, language_attributes, outside_link
from lodserver.web.pages.notes import formatted
from lodserver.web.pages.values import DATE_ROLES, DATE_TYPES, identifier, written_date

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
_TO_OTHER_VOCABULARIES = frozenset({*MAPPING_ROLES, Role.SAME_AS})


@lru_cache(maxsize=4096)
def curie(iri: str) -> str:
    short = _COMMON.shorten(iri)
    return ":".join(short) if short and short[0] in _PREFIXES else escape(iri)


class Annotator:
    """Keeps track of the triples shown, so that `remainder` can add all the others."""

    def __init__(
        self,
        graph: Graph,
        cards: dict[str, Card],
        schema: Schema,
        linker: Linker,
        prefixes: Prefixes,
    ) -> None:
        self._graph = graph
        self._cards = cards
        self._schema = schema
        self._linker = linker
        self._prefixes = prefixes
        self._shown: set[Triple] = set()
        self._opened: set[str] = set()
        self._terms: dict[str, str] = {}

    def terms(self, iri: str) -> str:
        """A class or property and all above it, so that clients need know only standard ones."""
        if iri not in self._terms:
            self._terms[iri] = " ".join(map(curie, (iri, *self._schema.supers(iri))))
        return self._terms[iri]

    def types(self, subject: str) -> str:
        """The value of `typeof`."""
        types = [t for t in self._graph.get(subject, {}).get(RDF.type, ()) if isinstance(t, str)]
        types = [type_ for type_ in types if not type_.startswith("_:")]
        self._shown.update((subject, RDF.type, type_) for type_ in types)
        return " ".join(dict.fromkeys(" ".join(map(self.terms, types)).split()))

    def value(self, subject: str, predicate: str, value: Term, depth: int = 0) -> str:
        """For a place in the page where `subject` is the current one."""
        # An expression is for reading, and its triples are left to `remainder`.
        if line := self._expression(value, predicate):
            return line
        self._shown.add((subject, predicate, value))
        terms = self.terms(predicate)
        role = self._schema.role(predicate)
        if isinstance(value, Literal):
            if readable := self._readable(role, value):
                return _unseen(terms, value) + readable
            return self._literal(terms, *value)
        if self._is_part(predicate, value):
            inside = self._inside(value, depth + 1)
            return f'<div rel="{terms}" resource="{escape(value)}">{inside}</div>'
        if role in _TO_OTHER_VOCABULARIES:
            return self._mapping(f' rel="{terms}"', value)
        return self.link(f' rel="{terms}"', value)

    def _readable(self, role: str, value: Literal) -> str | None:
        """How a reader sees a literal, where that is not as it is written."""
        text, language, datatype = value
        linker = self._linker
        if datatype in DATE_TYPES or role in DATE_ROLES:
            return written_date(value, linker.interface)
        if role == Role.NOTATION and datatype and not datatype.startswith(XSD.iri):
            return f"{escape(text)} <small>{linker.span(linker.type_name(datatype))}</small>"
        is_note = role in NOTE_ROLES or role == Role.TEXT
        if is_note or (datatype in MARKUP_TYPES and role not in NAME_ROLES):
            html = formatted(value, linker.uses_markdown)
            is_plain = not (datatype in MARKUP_TYPES or linker.uses_markdown)
            classes = "note lines" if is_plain and _has_lines(text) else "note"
            attributes = linker.attributes(text, language if is_known_language(language) else "")
            return html and f'<div class="{classes}"{attributes}>{html}</div>'
        return None

    def _mapping(self, relation: str, iri: str) -> str:
        """A link with the name of its vocabulary, and never a bare IRI."""
        vocabulary = self._linker.vocabulary_of(iri)
        if iri in self._cards:
            link = self.link(relation, iri)
        else:
            name = identifier(iri) if iri.startswith("http") else iri
            link = outside_link(iri, name, f'{relation} resource="{escape(iri)}"')
        return f"{link} <small>{vocabulary}</small>" if vocabulary else link

    @property
    def style(self) -> Style:
        """Manchester syntax with linked labels."""
        return Style(partial(self.link, ""), '<i class="keyword">{}</i>'.format, escape)

    def _expression(self, value: Term, predicate: str) -> str:
        line = is_blank(value) and expression(value, self._graph, self.style, predicate)
        return f'<span class="expression">{line}</span>' if line else ""

    def _is_part(self, predicate: str, node: str) -> bool:
        if node.startswith("_:"):
            return True
        # The first subject is the page's own resource.
        is_other = node in self._graph and node != next(iter(self._graph))
        return is_other and self._schema.is_part(predicate, node, self._graph)

    def plain(self, value: Term, predicate: str = "") -> str:
        """A value by itself, which says nothing in RDFa about the page's subject."""
        if isinstance(value, Literal):
            return self._linker.span(value)
        if not self._is_part(predicate, value):
            return self.link("", value)
        if line := self._expression(value, predicate):
            return line
        return f'<div about="{escape(value)}">{self._inside(value, 1)}</div>'

    def link(self, relation: str, iri: str) -> str:
        """The RDF link is the stable IRI, and `href` stays in this release and language."""
        card = self._cards.get(iri)
        attributes = f'{relation} resource="{escape(iri)}"' if relation else ""
        if card is None:
            short = self._prefixes.shorten(iri)
            return outside_link(iri, ":".join(short) if short else "", attributes)
        label = ""
        if relation and self._linker.naming.shows_label(card) and self._linker.is_local(iri):
            text, language, datatype, predicate, node = self._linker.naming.best(card)
            if predicate and not node:
                label = self._literal(curie(predicate), text, language, datatype)
        return self._linker.anchor(card, attributes, label)

    def _literal(self, terms: str, text: str, language: str, datatype: str) -> str:
        if datatype or not text.strip() or (language and not is_known_language(language)):
            literal = Literal(text, language, datatype)
            return f"{_unseen(terms, literal)}{self._linker.span(literal)}"
        attributes = self._linker.attributes(text, language)
        if _has_lines(text):
            attributes += ' class="lines"'
        return f'<span property="{terms}"{attributes}>{escape(text)}</span>'

    def _inside(self, node: str, depth: int) -> str:
        properties = self._graph.get(node, {})
        texts = self._with_role(properties, *TEXT_ROLES)
        # A part with an IRI may well be shared, but one without a text could be part of a loop.
        if depth > MAX_VISIBLE_DEPTH or (node in self._opened and (is_blank(node) or not texts)):
            return "…"
        is_first = node not in self._opened
        self._opened.add(node)
        if cells := list_cells(node, self._graph):
            items = (
                f'<li about="{escape(cell)}">{self.value(cell, RDF.first, member, depth)}</li>'
                for cell, member in cells
            )
            return f"<ol>{''.join(items)}</ol>"
        sentence = [self.value(node, p, v, depth) for p in texts for v in properties[p]]
        if not is_first:
            return " ".join(sentence)
        if self._with_role(properties, Role.LABEL_TEXT):
            return " ".join([*sentence, self.sources(node, depth)]).strip()
        rest = {p: values for p, values in properties.items() if p not in texts}
        if sentence:
            rest.pop(RDF.type, None)  # The heading says as much.
            if targets := rest.pop(RDFS.seeAlso, None):
                links = (self.value(node, RDFS.seeAlso, target, depth) for target in targets)
                sentence += ["→", ", ".join(links)]
        rows = "".join(
            f"<dt>{self._linker.heading(predicate)}</dt>"
            + "".join(f"<dd>{self.value(node, predicate, v, depth)}</dd>" for v in values)
            for predicate, values in rest.items()
        )
        return " ".join(sentence) + (f'<dl class="nested">{rows}</dl>' if rows else "")

    def _with_role(self, properties: Properties, *roles: str) -> list[str]:
        return [predicate for predicate in properties if self._schema.role(predicate) in roles]

    def sources(self, label: str, depth: int = 0) -> str:
        """Where a label node is from, or "". For a place where the node is the current subject."""
        properties = self._graph.get(label, {})
        predicates = self._with_role(properties, Role.SOURCE)
        found = [
            self.value(label, p, source, depth) for p in predicates for source in properties[p]
        ]
        if not found:
            return ""
        return f'<div class="source">{self._linker.heading(Role.SOURCE)}: {", ".join(found)}</div>'

    def remainder(self) -> str:
        """The triples that the page has not shown, such as hidden labels."""
        blocks = []
        for subject, properties in self._graph.items():
            unseen = [
                _unseen(self.terms(predicate), value)
                for predicate, values in properties.items()
                for value in values
                if (subject, predicate, value) not in self._shown
            ]
            if unseen:
                blocks.append(f'<div about="{escape(subject)}">{"".join(unseen)}</div>')
        return "".join(blocks)


def _has_lines(text: str) -> bool:
    """Line breaks before an indent only wrap the source file."""
    return "\n" in text and "\n  " not in text and "\n\t" not in text


def _unseen(terms: str, value: Term) -> str:
    if isinstance(value, str):
        return f'<span rel="{terms}" resource="{escape(value)}"></span>'
    kind = (
        f' datatype="{curie(value.datatype)}"' if value.datatype else language_attributes(value[1])
    )
    return f'<span property="{terms}" content="{escape(value.value)}"{kind}></span>'
