"""The standard vocabularies, and their usual prefixes."""


class Namespace:
    """The terms of a vocabulary: `SKOS.broader` is that property's IRI, `SKOS.iri` the namespace.

    Any name gives an IRI. It is tests/test_standard_terms.py that finds a misspelt one.
    """

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getattr__(self, name: str) -> str:
        if name.startswith("__"):
            raise AttributeError(name)
        term = self.iri + name
        setattr(self, name, term)  # From now on it is found without this method.
        return term

    def terms(self, names: str) -> tuple[str, ...]:
        """The IRIs of several terms, whose local names are separated by spaces."""
        return tuple(self.iri + name for name in names.split())


CC = Namespace("http://creativecommons.org/ns#")
DC = Namespace("http://purl.org/dc/elements/1.1/")
DCAT = Namespace("http://www.w3.org/ns/dcat#")
DCT = Namespace("http://purl.org/dc/terms/")
DELTA = Namespace("http://www.w3.org/2004/delta#")
DSV = Namespace("http://purl.org/iso25964/DataSet/Versioning#")
FOAF = Namespace("http://xmlns.com/foaf/0.1/")
HYDRA = Namespace("http://www.w3.org/ns/hydra/core#")
ISOTHES = Namespace("http://purl.org/iso25964/skos-thes#")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
SCHEMA = Namespace("http://schema.org/")
SCHEMA_HTTPS = Namespace("https://schema.org/")
SWRL = Namespace("http://www.w3.org/2003/11/swrl#")
SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
SH = Namespace("http://purl.org/skos-history/")
SHACL = Namespace("http://www.w3.org/ns/shacl#")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
SKOSXL = Namespace("http://www.w3.org/2008/05/skos-xl#")
SSSOM = Namespace("https://w3id.org/sssom/")
VANN = Namespace("http://purl.org/vocab/vann/")
VOID = Namespace("http://rdfs.org/ns/void#")
XHV = Namespace("http://www.w3.org/1999/xhtml/vocab#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")

# The terms of library catalogues by which a site finds two of its facets.
PUBLICATION_PLACE = "http://id.loc.gov/vocabulary/relators/pup"
SERIES_STATEMENT = "http://id.loc.gov/ontologies/bibframe/seriesStatement"

COMMON_PREFIXES = {
    "cc": CC.iri,
    "dc": DC.iri,
    "dcat": DCAT.iri,
    "dcterms": DCT.iri,
    "dct": DCT.iri,
    "delta": DELTA.iri,
    "dsv": DSV.iri,
    "foaf": FOAF.iri,
    "hydra": HYDRA.iri,
    "isothes": ISOTHES.iri,
    "owl": OWL.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "schema": SCHEMA.iri,
    "sd": SD.iri,
    "sh": SH.iri,
    "skos": SKOS.iri,
    "skosxl": SKOSXL.iri,
    "vann": VANN.iri,
    "void": VOID.iri,
    "xhv": XHV.iri,
    "xsd": XSD.iri,
}


def split_iri(iri: str) -> tuple[str, str]:
    """The namespace, with its closing separator, and the local name."""
    separator = max(iri.rfind("#"), iri.rfind("/"))
    if separator < 0:
        separator = iri.rfind(":")
    cut = separator + 1
    return iri[:cut], iri[cut:]


def namespace_prefix(namespace: str) -> str:
    """What the IRIs in a namespace start with, up to and with the separator."""
    if namespace.endswith(("/", "#", ":")):
        return namespace
    return f"{namespace}/"


def namespace_base(namespace: str) -> str:
    """The namespace without its closing separator."""
    return namespace.rstrip("/#:")
