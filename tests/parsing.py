"""Reading what the server sends with parsers that share no code with it."""

import gzip
import io
import subprocess
from functools import cache
from itertools import pairwise
from xml.dom import minidom

import html5lib
from pyRdfa import pyRdfa
from rdflib import XSD, BNode, Graph, Literal, URIRef
from rdflib.compare import isomorphic

from tests.support import program

SYNTAXES = {"ttl": "turtle", "rdf": "xml", "nt": "nt", "jsonld": "json-ld"}


def parse(data, extension):
    return comparable(Graph().parse(data=data, format=SYNTAXES[extension]))


def rapper(data, syntax):
    command = [program("rapper"), "-q", "-f", "noNet", "-i", syntax, "-", "http://localhost/"]
    return parse(subprocess.run(command, input=data, capture_output=True, check=True).stdout, "nt")


def rdfa(html):
    dom = html5lib.parse(io.BytesIO(html), "dom", transport_encoding="utf-8")
    return comparable(pyRdfa(base="http://localhost/", media_type="text/html").graph_from_DOM(dom))


def source(path):
    """rdflib's Turtle parser respells bare numbers, so those are not used in test files."""
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return parse(data, "rdf" if path.suffix in (".rdf", ".owl") else "ttl")


cached_source = cache(source)


def comparable(graph):
    """Evens out what RDF 1.1 calls equal and rdflib does not."""
    for subject, predicate, value in list(graph):
        if isinstance(value, Literal) and (value.datatype == XSD.string or value.language):
            language = value.language and value.language.lower()
            if value.datatype or language != value.language:
                graph.remove((subject, predicate, value))
                graph.add((subject, predicate, Literal(str(value), lang=language)))
    return graph


def facts(graph, subject, seen=()):
    """A resource's triples, with each blank node replaced by its own facts."""
    return {
        (predicate, frozenset(facts(graph, value, (*seen, value))) if value not in seen else "loop")
        if isinstance(value, BNode)
        else (
            predicate,
            value.n3()
            if isinstance(value, URIRef)
            else (str(value), value.language, value.datatype),
        )
        for predicate, value in graph.predicate_objects(subject)
    }


def same_graph(one, other):
    """Isomorphism, with only the triples that have blank nodes left to the slow algorithm."""
    parts = []
    for graph in (one, other):
        blank = Graph()
        blank += (t for t in graph if isinstance(t[0], BNode) or isinstance(t[2], BNode))
        parts.append((set(graph) - set(blank), blank))
    return parts[0][0] == parts[1][0] and isomorphic(parts[0][1], parts[1][1])


class Page:
    def __init__(self, response):
        self.html = response.text
        minidom.parseString(self.html)  # Every page is well-formed XML too.
        self.root = html5lib.parse(self.html, namespaceHTMLElements=False)

    def all(self, path):
        return self.root.findall(f".//{path}")

    def texts(self, path):
        return [text(element) for element in self.all(path)]

    def row(self, heading):
        """The values that stand beside a heading."""
        for listing in self.all("dl"):
            for term, definition in pairwise(listing):
                if term.tag == "dt" and text(term) == heading:
                    return [text(item) for item in definition.findall("ul/li") or [definition]]
        return None

    def link(self, label):
        return next(a.get("href") for a in self.all("a") if text(a) == label)


def text(element):
    return " ".join("".join(element.itertext()).split())


def tree(client, path, **parameters):
    """The labels in a tree, in the order of the page."""
    page = Page(client.get(path, query_string=parameters))
    return [text(a) for a in page.all("ul[@class='tree']//a") if a.get("class") != "toggle"]


def page_at(client, path, **parameters):
    headers = {"Accept": "text/html"}
    response = client.get(
        path, query_string=parameters or None, headers=headers, follow_redirects=True
    )
    assert response.status_code == 200, response.text
    return Page(response)
