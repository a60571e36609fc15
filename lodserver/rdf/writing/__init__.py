"""Writers that keep every literal as it was published.

The writers of pyoxigraph and rdflib do not: they abbreviate "007"^^xsd:integer to a form that
clients read as 7, lose carriage returns in RDF/XML, and can emit ill-formed XML.
"""
