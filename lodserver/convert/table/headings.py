"""The words that people and tools put at the head of a column. Each is written by `name_key`."""

import re
import unicodedata

LABELS = ("prefLabel", "altLabel", "hiddenLabel")
NOTES = ("definition", "scopeNote", "note", "example", "historyNote", "changeNote", "editorialNote")
MATCHES = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")
REFERENCES = ("broader", "narrower", "related", "category", "replacedBy", "use")
MEMBERSHIPS = ("member", "memberOf", "memberList")
LANGUAGES = ("language", "labelLanguage", "definitionLanguage")
_OTHERS = ("id", "type", "notation", "deprecated", "useInstead", "ignore")
_LAYOUT = ("depth", "path", "notationType", "retirementNote")
FIELDS = (*LABELS, *NOTES, *MATCHES, *REFERENCES, *_OTHERS, *MEMBERSHIPS, *LANGUAGES, *_LAYOUT)


def name_key(heading: str) -> str:
    """The heading in lower case, without accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", heading.casefold()))


def by_name(meanings: dict[str, str]) -> dict[str, str]:
    """Each name with its meaning, from each meaning with its names."""
    found: dict[str, str] = {}
    for meaning, names in meanings.items():
        for name in names.split():
            found[name] = meaning
    return found


FIELD_NAMES = {field.lower(): field for field in FIELDS} | by_name(
    {
        "id": "uri iri identifier conceptid concepturi conceptiri termid termno termnumber "
        "collectioniri collectionuri collectionid",
        "type": "kind rowtype",
        "prefLabel": "label term name preferredlabel preferredterm descriptor concept pt",
        "altLabel": "uf usedfor usefor synonym alternativelabel alternatelabel nonpreferredterm "
        "alternativeterm alternateterm alternativename alternatename altterm altname alias aliases "
        "alt entryterm synonyme sinonimo synoniemen employepour benutztfur",
        "notation": "code classnumber",
        "broader": "bt btg btp bti broaderterm broaderconcept parent parentterm parentconcept "
        "parentcategory parentclass additionalbroaderconcept subclassof oberbegriff termegenerique "
        "terminogeneral padre",
        "narrower": "nt ntg ntp nti narrowerterm narrowerconcept child children unterbegriff "
        "termespecifique terminoespecifico",
        "related": "rt relatedterm relatedconcept seealso verwandterbegriff termeassocie "
        "terminorelacionado",
        "category": "sc subjectcategory categories",
        "definition": "def df description definicion definizione definitie definicao",
        "scopeNote": "sn explanatorynote scope usagenote",
        "note": "comment remark anmerkung bemerkung nota",
        "example": "beispiel exemple ejemplo esempio exemplo voorbeeld",
        "historyNote": "hn",
        "replacedBy": "isreplacedby successor",
        "use": "replaceby",
        "deprecated": "status obsolete",
        "useInstead": "useinsteadnote",
        "exactMatch": "exactmatches",
        "closeMatch": "closematches",
        "relatedMatch": "relatedmatches",
        "broadMatch": "broadmatches broadermatch broadermatches",
        "narrowMatch": "narrowmatches narrowermatch narrowermatches",
        "member": "members",
        "memberOf": "collection memberofcollection parentcollection "
        "memberoforderedcollectionposition",
        "language": "lang languagecode langcode languagetag locale sprache langue idioma",
        "labelLanguage": "preferredlabellangcode preferredlabellanguagecode preflabellanguagecode",
        "definitionLanguage": "definitionlanguagecode definitionlangcode",
        "depth": "level lvl hierarchylevel hierarchicallevel codelevel tier ebene niveau nivel "
        "livello",
        "path": "fullpath categorypath breadcrumb hierarchy",
        "notationType": "notationdatatype identifiertype",
        "retirementNote": "obsoletionreason deprecationreason",
    }
)

# Columns that stand for a property which has no field of its own.
PROPERTY_NAMES = by_name(
    {
        "dct:source": "source quelle fuente fonte bron",
        "dct:provenance": "provenance",
        "dct:created": "created createddate datecreated",
        "dct:modified": "modified modifieddate datemodified lastmodified",
        "dct:creator": "creator",
        "dct:contributor": "contributor",
        "dct:identifier": "otherid",
        "dct:license": "sourcevocablicense",
        "dct:rightsHolder": "sourcevocabrightsholder",
        "prov:hadPrimarySource": "sourcevocabiriorurl",
        "prov:wasInfluencedBy": "influencedbyiri",
        "rdfs:isDefinedBy": "sourcevocaburi homevocaburi homevocabiri definingvocabiri",
        "skos:inScheme": "inscheme",
        "skos:topConceptOf": "topconceptof",
        "schema:citation": "citation",
        "schema:image": "imageurl",
        "xkos:coreContentNote": "include inclusion thisitemincludes",
        "xkos:additionalContentNote": "includesalso alsoincludes thisitemalsoincludes",
        "xkos:exclusionNote": "exclude exclusion thisitemexcludes",
    }
)

# What a heading such as "parent code" says that its references give.
REFERENCE_KEYS = by_name(
    {"id": "id uri iri", "notation": "notation code", "label": "label name title"}
)
