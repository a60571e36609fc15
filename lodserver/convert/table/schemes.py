"""The concept schemes of a thesaurus: their IRIs, and what the options say of them."""

from lodserver.convert.table.entries import Entry, Problems, TableOptions
from lodserver.convert.table.iris import stated_iri
from lodserver.convert.table.prefixed import absolute
from lodserver.convert.table.statements import Draft
from lodserver.rdf.namespaces import DCT, OWL, RDF, SKOS
from lodserver.rdf.terms import Literal, Term, is_iri


def stated_scheme(entries: list[Entry], options: TableOptions) -> str:
    """The IRI that an option or a file gives the first scheme, or ""."""
    if options.scheme:
        return options.scheme
    for entry in entries:
        if entry.kind == "scheme":
            iri = stated_iri(entry)
            if iri:
                return iri
    return ""


def name_schemes(
    schemes: list[Entry], main: str, options: TableOptions, problems: Problems
) -> None:
    """Gives each description of a scheme its IRI. One that states none is about the main one."""
    for scheme in schemes:
        scheme.iri = options.scheme or stated_iri(scheme) or main
        if not is_iri(scheme.iri):
            problem = f"'{scheme.iri}' cannot be the scheme's IRI. Correct it."
            problems.error(scheme.file, scheme.line, problem)


def describe_scheme(draft: Draft, iri: str, options: TableOptions) -> None:
    """Adds what the options say, in place of what the file says of the same."""
    scheme = draft[iri]
    scheme[RDF.type].add(SKOS.ConceptScheme)
    if options.title:
        scheme.pop(SKOS.prefLabel, None)
        scheme[DCT.title] = {Literal(options.title, options.language)}
    if options.version:
        scheme[OWL.versionInfo] = {Literal(options.version)}
    if options.publisher:
        scheme[DCT.publisher] = {_link_or_text(options.publisher)}
    if options.licence:
        scheme[DCT.license] = {_link_or_text(options.licence)}


def _link_or_text(text: str) -> Term:
    if absolute(text) == text and is_iri(text):
        return text
    return Literal(text)
