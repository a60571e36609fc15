"""Every term of a standard that the source names is spelt as the standard spells it.

A `Namespace` makes an IRI of any name, so nothing else would notice `SKOS.prefLable`.
"""

import pytest
import rdflib.namespace as rdflib_namespaces

from lodserver.errors import suggestion
from tests.support import ROOT
from tests.term_uses import declared_namespaces, uses_in_python, uses_in_roles

IN_RDFLIB = "DC DCAM DCAT DCTERMS FOAF GEO OWL RDF RDFS SDO SH SKOS VANN VOID WGS XSD"
# Namespaces that have the same terms under another IRI.
SAME_TERMS = {
    "http://schema.org/": "https://schema.org/",
    "http://www.w3.org/2003/01/geo/wgs84_pos#": "https://www.w3.org/2003/01/geo/wgs84_pos#",
    "http://purl.org/linked-data/xkos#": "http://rdf-vocabulary.ddialliance.org/xkos#",
}
# The terms in use that rdflib lacks. Look a term up in its standard before you add it here.
NOT_IN_RDFLIB = {
    "http://creativecommons.org/ns#": "license",
    "http://dbpedia.org/ontology/": "abstract thumbnail wikiPageDisambiguates wikiPageRedirects",
    "http://id.loc.gov/ontologies/RecordInfo#": "recordChangeDate",
    "http://publications.europa.eu/ontology/authority/": "deprecated prefLabel table.version.number",
    "http://publications.europa.eu/ontology/euvoc#": """
        XlNotation XlNote status xlChangeNote xlDefinition xlEditorialNote xlExample xlHistoryNote
        xlCodification xlNotation xlNote xlScopeNote""",
    "http://purl.obolibrary.org/obo/": """
        IAO_0000111 IAO_0000112 IAO_0000115 IAO_0000116 IAO_0000118 IAO_0000232 IAO_0000600
        IAO_0100001 IAO_0000700 BFO_0000050""",
    "http://purl.org/iso25964/DataSet/Versioning#": """
        VersionHistoryRecord VersionHistorySet currentVersionRecord hasVersionHistorySet""",
    "http://purl.org/iso25964/skos-thes#": """
        ConceptGroup PreferredTerm SimpleNonPreferredTerm SplitNonPreferredTerm ThesaurusArray
        broaderGeneric broaderInstantial broaderPartitive narrowerGeneric narrowerInstantial
        narrowerPartitive status subGroup subordinateArray superGroup superOrdinate""",
    "https://w3id.org/sssom/": "MappingSet NoMapping NoTermFound",
    "http://purl.org/linked-data/cube#": "DataSet",
    "http://www.europeana.eu/schemas/edm/": "isShownBy",
    "http://www.w3.org/2003/11/swrl#": """
        Imp Variable body head argument1 argument2 arguments builtin classPredicate dataRange
        propertyPredicate SameIndividualAtom DifferentIndividualsAtom""",
    "http://purl.org/linked-data/registry#": "status",
    "http://purl.org/net/skosmos#": """
        Configuration Vocabulary baseHref fallbackLanguages feedbackRecipient hierarchyProperty
        indexShowClass iso25964PropertyOrder language languages marcSourceCode memberOf property
        propertyLabelOverride serviceName serviceNameLong""",
    "http://purl.org/ontology/bibo/": "editor isbn isbn10 isbn13 issn status",
    "http://purl.org/pav/": "createdOn lastUpdateOn version",
    "http://purl.org/skos-history/": """
        ConceptDelta SchemeDelta deltaFrom deltaTo hasDelta isVersionHistoryOf usingNamedGraph""",
    "http://purl.org/vocommons/voaf#": "Vocabulary",
    "http://rdf-vocabulary.ddialliance.org/xkos#": """
        ClassificationLevel ExplanatoryNote additionalContentNote caseLaw coreContentNote
        exclusionNote generalizes hasPart inclusionNote isPartOf plainText specializes after before
        causal causedBy causes disjoint next precedes previous sequential succeeds temporal""",
    "http://richard.cyganiak.de/2007/pubby/config.rdf#": """
        dataset metadataTemplate rdfDocumentMetadata redirectRDFRequestsToEndpoint""",
    "http://vocab.getty.edu/ontology#": """
        AdminPlaceConcept Concept Facet GroupConcept GuideTerm Hierarchy ObsoleteSubject
        PersonConcept PhysAdminPlaceConcept PhysPlaceConcept ScopeNote UnknownPersonConcept broader
        broaderGeneric broaderInstantial broaderNonPreferred broaderPartitive broaderPreferred
        narrower prefLabelGVP""",
    "http://www.geneontology.org/formats/oboInOwl#": """
        ObsoleteClass ObsoleteProperty creation_date date hasBroadSynonym hasDefinition
        hasExactSynonym hasNarrowSynonym hasRelatedSynonym hasSynonym hasAlternativeId hasDbXref
        consider""",
    "http://www.loc.gov/mads/rdf/v1#": """
        Authority ComplexSubject ConferenceName CorporateName DeprecatedAuthority FamilyName
        GenreForm Geographic Language MADSCollection MADSScheme NameTitle Occupation PersonalName
        Temporal Title Topic Variant authoritativeLabel changeNote code definitionNote deletionNote
        editorialNote exampleNote hasBroaderAuthority hasBroaderExternalAuthority
        hasCloseExternalAuthority hasExactExternalAuthority hasHiddenVariant hasMADSCollectionMember
        hasMADSSchemeMember hasNarrowerAuthority hasNarrowerExternalAuthority hasReciprocalAuthority
        hasReciprocalExternalAuthority hasRelatedAuthority hasSource hasTopMemberOfMADSScheme
        hasVariant historyNote isMemberOfMADSCollection isMemberOfMADSScheme isTopMemberOfMADSScheme
        note scopeNote useFor useInstead variantLabel deprecatedLabel hasAbbreviationVariant
        hasAcronymVariant hasEarlierEstablishedForm hasExpansionVariant hasTranslationVariant""",
    # The names of RDF/XML's syntax, a facet of OWL 2, and a term of RDF 1.2.
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#": """
        Description ID RDF about aboutEach aboutEachPrefix bagID datatype li nodeID parseType
        resource langRange reifies""",
    "http://www.w3.org/1999/xhtml/vocab#": "license prev",
    "http://www.w3.org/2003/06/sw-vocab-status/ns#": "term_status",
    "http://www.w3.org/2004/delta#": "deletion insertion",
    "http://www.w3.org/2006/vcard/ns#": "hasEmail",
    "http://www.w3.org/2008/05/skos-xl#": """
        Label altLabel hiddenLabel labelRelation literalForm prefLabel""",
    "http://www.w3.org/ns/adms#": "Asset status",
    "http://www.w3.org/ns/dcat#": "DatasetSeries version hasVersion hasCurrentVersion previousVersion",  # New in DCAT 3.
    "http://www.w3.org/ns/hydra/core#": "next previous",
    "http://www.w3.org/ns/locn#": "geometry location",
    "http://www.w3.org/ns/sparql-service-description#": """
        Dataset Graph NamedGraph SPARQL11Query Service defaultDataset defaultGraph endpoint graph
        name namedGraph resultFormat supportedLanguage""",
}
# Terms that their standards do not have, each with the reason why it is used all the same.
NOT_STANDARD = {
    "http://www.w3.org/2000/01/rdf-schema#Property": "Many files write it for rdf:Property.",
    "http://creativecommons.org/ns#licence": "Some files write it for cc:license.",
    "http://purl.org/skos-history/conceptDelta": (
        "skos-history has the class ConceptDelta, and no known property that leads to it. "
        "Histories have been published with this one."
    ),
}


def standard_names():
    """The local names that each namespace is known to have."""
    names = {namespace: set(listed.split()) for namespace, listed in NOT_IN_RDFLIB.items()}
    for prefix in IN_RDFLIB.split():
        standard = getattr(rdflib_namespaces, prefix)
        local_names = {str(term).removeprefix(str(standard)) for term in dir(standard)}
        names.setdefault(str(standard), set()).update(local_names)
    # rdflib lists only the names that Python allows as attributes.
    names[str(rdflib_namespaces.SH)].update(["and", "class", "in", "not", "or"])
    names[str(rdflib_namespaces.VOID)].add("class")
    for namespace, other in SAME_TERMS.items():
        names[namespace] = names[other]
    return names


def misspellings(uses):
    """A message for each use of a term that is neither standard nor a named exception."""
    names = standard_names()
    messages = []
    for use in uses:
        known = names.get(use.namespace, ())
        iri = use.namespace + use.name
        if use.name not in known and iri not in NOT_STANDARD:
            messages.append(f"{use.place}: {iri} is unknown. {suggestion(use.name, known)[:80]}")
    return messages


@pytest.fixture(scope="module")
def sources():
    """The text of each source file, by its path."""
    paths = sorted((ROOT / "lodserver").rglob("*.py"))
    return {path.relative_to(ROOT): path.read_text("utf-8") for path in paths}


@pytest.fixture(scope="module")
def declared(sources):
    """The namespaces that each module declares, by the module's name."""
    found = {}
    for path, source in sources.items():
        module = ".".join(path.with_suffix("").parts)
        found[module] = declared_namespaces(source)
    return found


@pytest.fixture(scope="module")
def uses(sources, declared):
    found = list(uses_in_roles((ROOT / "lodserver/rdf/model/roles.toml").read_text("utf-8")))
    for path, source in sources.items():
        found += uses_in_python(source, str(path), declared)
    return found


def test_every_term_in_the_source_is_standard(uses):
    assert len(uses) > 1000
    assert misspellings(uses) == []


def test_every_exception_is_still_needed(uses):
    used = {use.namespace + use.name for use in uses}
    assert set(NOT_STANDARD) - used == set()


@pytest.mark.parametrize(
    "code",
    [
        "label = SKOS.prefLable",
        'labels = SKOS.terms("altLabel prefLable")',
        'label = SKOS.iri + "prefLable"',
        'label = f"{SKOS.iri}prefLable"',
        "from lodserver.rdf.namespaces import SKOSXL as XL; XL.prefLable",
        "from lodserver.rdf import namespaces; namespaces.SKOS.prefLable",
        'OWN = Namespace("http://www.w3.org/2004/02/skos/core#"); OWN.prefLable',
        'def both(names): return SKOS.terms(names)\nboth("altLabel prefLable")',
    ],
)
def test_a_misspelling_in_python_is_caught(code, declared):
    source = f"from lodserver.rdf.namespaces import SKOS\n{code}"
    (message,) = misspellings(uses_in_python(source, "new.py", declared))
    assert message.startswith("new.py, line ")
    assert message.endswith("#prefLable is unknown. Did you mean 'prefLabel'?")


def test_a_misspelling_in_the_table_of_roles_is_caught():
    table = (ROOT / "lodserver/rdf/model/roles.toml").read_text("utf-8")
    (message,) = misspellings(uses_in_roles(table.replace("mads:useFor", "mads:usedFor")))
    assert message.startswith("roles.toml, predecessor: ")
    assert message.endswith("Did you mean 'useFor'?")


def test_a_namespace_that_nobody_has_checked_is_caught():
    source = 'NEW = Namespace("http://example.org/new#"); NEW.term'
    assert len(misspellings(uses_in_python(source, "new.py", {}))) == 1
