"""A fingerprint of a graph that ignores syntax, order and the names of blank nodes."""

from collections import defaultdict
from hashlib import sha256

from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Graph, Statements, Term, Triple, is_blank

# Each round looks one link further. Full canonicalisation can take exponential time.
MAX_ROUNDS = 64


def content_digest(graph: Graph) -> str:
    """`graph` is in the order that `Sorter` gives."""
    return statements_digest(graph.items())


def statements_digest(statements: Statements) -> str:
    """`content_digest`, of a graph that is gone through only once."""
    digest = sha256()
    with_blanks: list[Triple] = []
    for subject, properties in statements:
        ground = []
        for predicate, values in properties.items():
            for value in values:
                if subject.startswith("_:") or is_blank(value):
                    with_blanks.append((subject, predicate, value))
                else:
                    ground.append((predicate, value))
        if ground:
            digest.update(to_json([subject, ground]).encode())
    colours = blank_colours(with_blanks)
    for line in sorted(
        to_json([colours.get(s, s), p, colours.get(o, o)]) for s, p, o in with_blanks
    ):
        digest.update(line.encode())
    return digest.hexdigest()


def blank_colours(triples: list[Triple]) -> dict[Term, str]:
    """Names each blank node by its surroundings, until that tells no more of them apart."""
    colours: dict[Term, str] = {t: "_:" for s, _, o in triples for t in (s, o) if is_blank(t)}
    for _ in range(MAX_ROUNDS):
        links: dict[Term, list[str]] = defaultdict(list)
        for subject, predicate, value in triples:
            if subject in colours:
                links[subject].append(to_json([">", predicate, colours.get(value, value)]))
            if value in colours:
                links[value].append(to_json(["<", predicate, colours.get(subject, subject)]))
        before = len(set(colours.values()))
        colours = {
            node: "_:" + sha256("".join([colours[node], *sorted(found)]).encode()).hexdigest()[:32]
            for node, found in links.items()
        }
        if len(set(colours.values())) == before:
            break
    return colours
