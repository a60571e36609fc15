"""Two small vocabularies with every feature that the Skosmos API tells apart."""

import rdflib
import requests
from requests.auth import HTTPDigestAuth

from tests.servers import VIRTUOSO_LOGIN
from tests.support import PREFIXES

S = "http://example.org/shed/"
Y = "http://example.org/yard/y"
ISO = "http://purl.org/iso25964/skos-thes#"
HEAD = PREFIXES + f"@prefix s: <{S}> . @prefix iso: <{ISO}> . @prefix y: <{Y}> .\n"

SHED = f"""{HEAD}
s: a skos:ConceptScheme ; skos:prefLabel "Shed"@en, "Schuppen"@de ; dct:title "The shed"@en ;
    owl:versionInfo "2" .
s:Tool rdfs:subClassOf skos:Concept ; a owl:Class ; rdfs:label "Tool"@en .
s:t1 a skos:Concept ; skos:prefLabel "equipment"@en, "Geräte"@de ; skos:topConceptOf s: ;
    skos:inScheme s: ; skos:narrower s:t2 ; dct:created "2021-03-04"^^xsd:date .
s:t2 a skos:Concept ; skos:prefLabel "saws"@en, "Sägen"@de ; skos:altLabel "sawing gear"@en ;
    skos:hiddenLabel "sors"@en ; skos:notation "S1" ; skos:broader s:t1 ; skos:narrower s:t3 ;
    skos:inScheme s: ; skos:related s:t4 ; skos:scopeNote "For wood."@en, "Für Holz."@de ;
    skos:closeMatch y:1, <http://other.example/saw> ; dct:created "2021-03-20"^^xsd:date ;
    dct:modified "2022-01-05T10:30:00Z"^^xsd:dateTime ; skosxl:altLabel s:xl .
s:xl a skosxl:Label ; skosxl:literalForm "toothed blades"@en .
s:t3 a skos:Concept, s:Tool ; skos:prefLabel "bow saws"@en ; skos:broader s:t2 ; skos:inScheme s: ;
    dct:created "2021-04-01"^^xsd:date .
s:t4 a skos:Concept ; skos:prefLabel "Axes"@en-GB, "Äxte"@de ; skos:broader s:t1 ;
    dct:created "last spring" .
s:t5 a skos:Concept ; skos:prefLabel "2-man saws?"@en ; skos:altLabel "[pit] saws"@en ; skos:topConceptOf s: .
s:old a skos:Concept ; skos:prefLabel "handsaws"@en ; skos:broader s:t4 ; owl:deprecated true ;
    dct:isReplacedBy s:t2 ; dct:created "2021-04-02"^^xsd:date ; dct:modified "2023-06-07"^^xsd:date .
s:g1 a skos:Collection ; skos:prefLabel "Sawmill"@en ; skos:member s:t2, s:t3, s:old, s:g2 ; skos:notation "G" .
s:g2 a skos:Collection, iso:ConceptGroup ; skos:prefLabel "cutting"@en ; skos:member s:t4 .
s:g3 a skos:Collection ; skos:prefLabel "Edges"@en ; iso:superGroup s:g2 .
"""
YARD = f"""{HEAD}
<http://example.org/yard/> a skos:ConceptScheme ; skos:prefLabel "Yard"@en ; owl:versionInfo "1" .
y:1 a skos:Concept ; skosxl:prefLabel y:l1 ; skos:notation "Y1" .
y:l1 a skosxl:Label ; skosxl:literalForm "sawhorses"@en .
y:2 a skos:Concept ; skosxl:prefLabel y:l2 ; skos:broader y:1 .
y:l2 a skosxl:Label ; skosxl:literalForm "trestles"@en .
"""


def load(store, graph, turtle):
    """Replaces a graph of a running store."""
    requests.put(
        store.graph_store,
        params={"graph": graph},
        data=rdflib.Graph().parse(data=turtle).serialize(format="nt", encoding="utf-8"),
        headers={"Content-Type": "text/turtle"},
        auth=HTTPDigestAuth(*VIRTUOSO_LOGIN),
        timeout=60,
    ).raise_for_status()
