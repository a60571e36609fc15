"""Running `convert dc`, and reading what it wrote."""

import csv

from rdflib import FOAF, RDF, Graph, Namespace

from tests.support import EX, run, vocabulary

BASE = Namespace("http://example.org/docs/")
V = Namespace(EX)
THESAURUS = """
:fruit skos:prefLabel "Fruit"@en, "Obst"@de .
:apple skos:prefLabel "Apples"@en, "Apfel"@de ; skos:altLabel "Malus"@en ; skos:broader :fruit .
:cafe skos:prefLabel "Café"@en ; skos:hiddenLabel "coffee house"@en ; skos:altLabel "Fruit"@en .
:bank1 skos:prefLabel "Bank (river)"@en ; skos:altLabel "Edge"@en .
:bank2 skos:prefLabel "Bank (finance)"@en ; skos:altLabel "Edge"@en .
:poison skos:prefLabel "Poison"@en, "Gift"@de .
:xl a skos:Concept ; skosxl:prefLabel [ skosxl:literalForm "Compost"@en ] .
:old a skos:Concept ; rdfs:label "Pomes"@en ; owl:deprecated true ; dct:isReplacedBy :apple .
"""
TABLE = """id,title,author,keywords,type,place,language,date
1,Café gardens,"Müller, A.; Example Garden Club",apple; Bank,Thesis,Zürich,eng,2001-05-04
2,Orchards,A. MULLER,Apples|compots,theses,zurich,English,1999
"""


def column(name, *cells):
    """A table whose items 1, 2, … have these cells."""
    return f"id,{name}\n" + "".join(f'{n},"{cell}"\n' for n, cell in enumerate(cells, 1))


class Converter:
    """Runs the command in a folder, and keeps its graph, what it `said` and what it `warned`."""

    def __init__(self, folder):
        self.folder = folder
        self.output = folder / "out.ttl"
        self.review = folder / "out-review.csv"
        self.thesaurus = ("--thesaurus", vocabulary(folder, THESAURUS))

    def __call__(self, content, *options, name="in.csv", status=0):
        if isinstance(content, str):
            content = content.encode()
        (self.folder / name).write_bytes(content)
        return self.files(self.folder / name, *options, status=status)

    def files(self, *arguments, status=0):
        result = run("convert", "dc", "--base", BASE, "-o", self.output, *arguments, status=status)
        self.said, self.warned = " ".join(result.stdout.split()), result.stderr
        self.graph = Graph().parse(self.output) if self.output.exists() else None
        return self.graph

    def values(self, item, predicate):
        return set(self.graph.objects(BASE[f"item/{item}"], predicate))

    def items(self):
        documents = self.graph.subjects(RDF.type, FOAF.Document)
        return {iri.removeprefix(f"{BASE}item/") for iri in documents}

    def rows(self):
        if not self.review.exists():
            return {}
        with self.review.open(encoding="utf-8-sig", newline="") as stream:
            return {row["value"]: row for row in csv.DictReader(stream)}

    def decide(self, **decisions):
        """Edits the table and saves it as a German spreadsheet would."""
        rows = [
            row | {"decision": decisions.get(v, ""), "note": v} for v, row in self.rows().items()
        ]
        with self.review.open("w", encoding="utf-16", newline="") as stream:
            writer = csv.DictWriter(stream, list(rows[0]), delimiter=";")
            writer.writeheader()
            writer.writerows(rows)
