"""A fingerprint of a graph that ignores syntax, order and the names of blank nodes."""

from collections import defaultdict
from hashlib import sha256

from lodserver.rdf.storage import encode
from lodserver.rdf.terms import Graph, Statements, Term, Triple, is_blank

# Each round looks one link further. Full canonicalisation can take exponential time.
MAX_ROUNDS = 64


def content_digest(graph: Graph) -> str:
    """The fingerprint of `graph`, which must be in the order that `Sorter` gives."""
    return statements_digest(graph.items())


def statements_digest(statements: Statements) -> str:
    """The fingerprint of sorted statements, which are gone through only once."""
    digest = sha256()
    with_blanks: list[Triple] = []
    for subject, properties in statements:
        without_blanks = []
        is_of_blank = is_blank(subject)
        for predicate, values in properties.items():
            for value in values:
                if is_of_blank or is_blank(value):
                    with_blanks.append((subject, predicate, value))
                else:
                    without_blanks.append((predicate, value))
        if without_blanks:
            digest.update(encode([subject, without_blanks]).encode())
    for line in _sorted_lines(with_blanks):
        digest.update(line.encode())
    return digest.hexdigest()


def _sorted_lines(triples: list[Triple]) -> list[str]:
    """The triples as JSON, with each blank node replaced by its colour."""
    colours = blank_colours(triples)
    lines = []
    for subject, predicate, value in triples:
        coloured = [colours.get(subject, subject), predicate, colours.get(value, value)]
        lines.append(encode(coloured))
    return sorted(lines)


def blank_colours(triples: list[Triple]) -> dict[Term, str]:
    """A colour for each blank node: a name that depends only on the node's surroundings.

    All start alike, and are refined until a round tells no more of them apart.
    """
    colours: dict[Term, str] = {}
    for subject, _, value in triples:
        for term in (subject, value):
            if is_blank(term):
                colours[term] = "_:"
    for _ in range(MAX_ROUNDS):
        distinct_before = len(set(colours.values()))
        colours = _refined(colours, triples)
        if len(set(colours.values())) == distinct_before:
            break
    return colours


def _refined(colours: dict[Term, str], triples: list[Triple]) -> dict[Term, str]:
    """New colours, each made of a node's old one and of its links in both directions."""
    links: dict[Term, list[str]] = defaultdict(list)
    for subject, predicate, value in triples:
        if subject in colours:
            links[subject].append(encode([">", predicate, colours.get(value, value)]))
        if value in colours:
            links[value].append(encode(["<", predicate, colours.get(subject, subject)]))
    refined = {}
    for node, own_links in links.items():
        surroundings = colours[node] + "".join(sorted(own_links))
        refined[node] = "_:" + sha256(surroundings.encode()).hexdigest()[:32]
    return refined
