"""Identifiers that are written as text, such as "GO:0000001", where a link is meant."""

import re

from lodserver.rdf.namespaces import split_iri
from lodserver.rdf.terms import is_iri

OBO = "http://purl.obolibrary.org/obo/"
_ID = re.compile(r"(?P<space>[A-Za-z][A-Za-z0-9]*)[:_](?P<number>[A-Za-z]?\d+)")


def iris_meant(text: str, beside: str) -> list[str]:
    """The IRIs that a text may stand for, where the resource `beside` has it. Most give none."""
    text = text.strip()
    found = _ID.fullmatch(text)
    if found:
        name = f"{found['space']}_{found['number']}"
        namespace, _ = split_iri(beside)
        return list(dict.fromkeys([namespace + name, OBO + name]))
    if text.startswith(("http://", "https://")) and is_iri(text):
        return [text]
    return []
