"""Telling files that only add to other vocabularies from vocabularies."""

from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.roles import MAPPING_ROLES, Role
from lodserver.rdf.namespaces import RDF, SSSOM, VOID
from lodserver.rdf.terms import Properties

MAPPINGS, LABELS = "mappings", "labels"
MATCH_ROLES = (*MAPPING_ROLES, Role.SAME_AS)
_NAMING = {Role.LABEL, Role.PREFERRED_LABEL, Role.ALTERNATIVE_LABEL, Role.NAME}


def is_mapping_set(header: Properties) -> bool:
    """Whether a header is that of an SSSOM file."""
    return SSSOM.MappingSet in header.get(RDF.type, ())


def supplies(model: Model, header: Properties) -> str:
    """`MAPPINGS` or `LABELS` if the graph has nothing else to say of its resources, or else ""."""
    if is_mapping_set(header):
        return MAPPINGS
    roles: set[str] = set()
    for resource in model.resources():
        if resource.is_header or _is_linkset(resource.properties):
            continue
        roles.update(map(model.schema.role, resource.properties))
        if not _NAMING.issuperset(roles.difference(MATCH_ROLES)):
            return ""
    if roles.isdisjoint(MATCH_ROLES):
        return LABELS if roles and not header else ""
    return "" if Role.PREFERRED_LABEL in roles else MAPPINGS


def _is_linkset(properties: Properties) -> bool:
    return VOID.Linkset in properties.get(RDF.type, ())
