"""How SHACL's property paths are written for people, which is as in SPARQL."""

from lodserver.rdf.namespaces import SHACL

# For each property that modifies a path, the form into which that path is put.
PATH_FORMS = {
    SHACL.inversePath: "^{}",
    SHACL.zeroOrMorePath: "{}*",
    SHACL.oneOrMorePath: "{}+",
    SHACL.zeroOrOnePath: "{}?",
}
