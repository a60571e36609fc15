"""Roles: what a term means to lodserver. The table is `roles.toml`.

In the code a role is the IRI of its first term, so `Role.PARENT` is that of `skos:broader`.
"""

import tomllib
from importlib.resources import files

_TABLE = tomllib.loads(files("lodserver.rdf.model").joinpath("roles.toml").read_text("utf-8"))


def _full_iris(prefixed_names: list[str]) -> list[str]:
    iris = []
    for name in prefixed_names:
        prefix, _, local = name.partition(":")
        iris += [namespace + local for namespace in _TABLE["prefixes"][prefix]]
    return iris


_TERMS = {name: _full_iris(terms) for name, terms in _TABLE["roles"].items()}

# Each role by the name that the table and lodserver.toml use. "none" takes a term's role away.
ROLES = {name: terms[0] for name, terms in _TERMS.items()} | {"none": "urn:x-lodserver:no-role"}
ROLE_NAMES = {role: name for name, role in ROLES.items()}


def _standard_roles() -> dict[str, str]:
    """The role of each standard term, by the term's IRI."""
    roles = {}
    for name, terms in _TERMS.items():
        for term in terms:
            roles[term] = ROLES[name]
    return roles


def _guessed_roles() -> dict[str, str]:
    """The role that a publisher's own term is guessed to have, by its local name in lower case."""
    roles = {}
    for name, local_names in _TABLE["guessed"].items():
        for local_name in local_names:
            roles[local_name.lower()] = ROLES[name]
    return roles


STANDARD_ROLES = _standard_roles()
GUESSED_ROLES = _guessed_roles()

_WORDS_FOR_NO = "|".join(_TABLE["words"]["no"])
_WORDS_FOR_RETIRED = "|".join(_TABLE["words"]["retired"])
# These two patterns ignore case, and mean the same to Python and to SPARQL's REGEX.
FLAG_IS_OFF = f"(^|[#/]) *({_WORDS_FOR_NO}) *$|^ *$"
STATUS_IS_RETIRED = f"(^|[#/:]) *(status[-_]?)?({_WORDS_FOR_RETIRED})[^#/]*/?$"


class Role:
    """The roles as constants, in the groups that `roles.toml` explains."""

    CONCEPT = ROLES["concept"]
    SCHEME = ROLES["scheme"]
    GROUP = ROLES["group"]
    CLASS = ROLES["class"]
    PROPERTY = ROLES["property"]
    ONTOLOGY = ROLES["ontology"]
    CATALOGUE = ROLES["catalogue"]
    DATASET = ROLES["dataset"]
    LABEL_NODE = ROLES["label_node"]
    NOTE_NODE = ROLES["note_node"]

    PREFERRED_LABEL = ROLES["preferred_label"]
    LABEL = ROLES["label"]
    TITLE = ROLES["title"]
    NAME = ROLES["name"]
    ALTERNATIVE_LABEL = ROLES["alternative_label"]
    BROAD_SYNONYM = ROLES["broad_synonym"]
    NARROW_SYNONYM = ROLES["narrow_synonym"]
    RELATED_SYNONYM = ROLES["related_synonym"]
    FORMER_ID = ROLES["former_id"]
    OTHER_NAME = ROLES["other_name"]
    HIDDEN_LABEL = ROLES["hidden_label"]
    NOTATION = ROLES["notation"]

    PREFERRED_LABEL_NODE = ROLES["preferred_label_node"]
    ALTERNATIVE_LABEL_NODE = ROLES["alternative_label_node"]
    HIDDEN_LABEL_NODE = ROLES["hidden_label_node"]
    LABEL_TEXT = ROLES["label_text"]
    TEXT = ROLES["text"]
    LOCATION = ROLES["location"]

    DEFINITION = ROLES["definition"]
    DESCRIPTION = ROLES["description"]
    COMMENT = ROLES["comment"]
    SCOPE_NOTE = ROLES["scope_note"]
    INCLUSION_NOTE = ROLES["inclusion_note"]
    FURTHER_INCLUSION_NOTE = ROLES["further_inclusion_note"]
    EXCLUSION_NOTE = ROLES["exclusion_note"]
    NOTE = ROLES["note"]
    EXAMPLE = ROLES["example"]
    HISTORY_NOTE = ROLES["history_note"]
    CHANGE_NOTE = ROLES["change_note"]
    EDITORIAL_NOTE = ROLES["editorial_note"]

    PARENT = ROLES["parent"]
    CHILD = ROLES["child"]
    ANCESTOR = ROLES["ancestor"]
    DESCENDANT = ROLES["descendant"]
    SUBORDINATE_ARRAY = ROLES["subordinate_array"]
    SUPERORDINATE = ROLES["superordinate"]
    SUPERCLASS = ROLES["superclass"]
    PART_OF = ROLES["part_of"]
    SUPERPROPERTY = ROLES["superproperty"]
    DOMAIN = ROLES["domain"]
    RANGE = ROLES["range"]
    RELATED = ROLES["related"]
    IN_SCHEME = ROLES["in_scheme"]
    HAS_CONCEPT = ROLES["has_concept"]
    TOP_CONCEPT_OF = ROLES["top_concept_of"]
    HAS_TOP_CONCEPT = ROLES["has_top_concept"]
    MEMBER = ROLES["member"]
    MEMBER_LIST = ROLES["member_list"]
    MEMBER_OF = ROLES["member_of"]
    EXACT_MATCH = ROLES["exact_match"]
    CLOSE_MATCH = ROLES["close_match"]
    BROAD_MATCH = ROLES["broad_match"]
    NARROW_MATCH = ROLES["narrow_match"]
    RELATED_MATCH = ROLES["related_match"]
    MAPPING = ROLES["mapping"]
    SAME_AS = ROLES["same_as"]
    CROSS_REFERENCE = ROLES["cross_reference"]
    PICTURE = ROLES["picture"]
    SOURCE = ROLES["source"]

    RETIRED = ROLES["retired"]
    STATUS = ROLES["status"]
    RETIRED_CONCEPT = ROLES["retired_concept"]
    RETIRED_CLASS = ROLES["retired_class"]
    RETIRED_PROPERTY = ROLES["retired_property"]
    RETIRED_PARENT = ROLES["retired_parent"]
    SUPERSEDED_BY = ROLES["superseded_by"]
    SUCCESSOR = ROLES["successor"]
    CONSIDER = ROLES["consider"]
    PREDECESSOR = ROLES["predecessor"]

    VERSION = ROLES["version"]
    ROOT_TERM = ROLES["root_term"]
    VERSION_IRI = ROLES["version_iri"]
    ISSUED = ROLES["issued"]
    DATE = ROLES["date"]
    CREATED = ROLES["created"]
    MODIFIED = ROLES["modified"]
    LICENCE = ROLES["licence"]
    CONTACT = ROLES["contact"]
    DISTRIBUTION = ROLES["distribution"]


# What may name a resource, best first. A label node goes by its text.
NAME_ROLES = (Role.PREFERRED_LABEL, Role.LABEL, Role.TITLE, Role.NAME, Role.LABEL_TEXT)
SYNONYM_ROLES = (Role.ALTERNATIVE_LABEL, Role.OTHER_NAME)
NEAR_SYNONYM_ROLES = (Role.BROAD_SYNONYM, Role.NARROW_SYNONYM, Role.RELATED_SYNONYM)
# For each role whose values are label nodes, the role of their texts.
LABEL_NODE_ROLES = {
    Role.PREFERRED_LABEL_NODE: Role.PREFERRED_LABEL,
    Role.ALTERNATIVE_LABEL_NODE: Role.ALTERNATIVE_LABEL,
    Role.HIDDEN_LABEL_NODE: Role.HIDDEN_LABEL,
}
TEXT_ROLES = (Role.LABEL_TEXT, Role.TEXT)
# The notes that say best what a resource is come first.
NOTE_ROLES = (
    Role.DEFINITION,
    Role.DESCRIPTION,
    Role.SCOPE_NOTE,
    Role.COMMENT,
    Role.INCLUSION_NOTE,
    Role.FURTHER_INCLUSION_NOTE,
    Role.EXCLUSION_NOTE,
    Role.NOTE,
    Role.EXAMPLE,
    Role.HISTORY_NOTE,
    Role.CHANGE_NOTE,
    Role.EDITORIAL_NOTE,
)
MAPPING_ROLES = (
    Role.EXACT_MATCH,
    Role.CLOSE_MATCH,
    Role.BROAD_MATCH,
    Role.NARROW_MATCH,
    Role.RELATED_MATCH,
    Role.MAPPING,
)
# The roles whose values may be parts: nodes that exist to carry a value of their owner.
CARRIER_ROLES = frozenset({*LABEL_NODE_ROLES, *NOTE_ROLES, Role.NOTATION, Role.LOCATION})
HEADER_ROLES = (Role.SCHEME, Role.CATALOGUE, Role.DATASET, Role.ONTOLOGY)
RETIRING_TYPE_ROLES = (Role.RETIRED_CONCEPT, Role.RETIRED_CLASS, Role.RETIRED_PROPERTY)
# These say how two concepts are related, which their role alone does not.
KINDS_OF_RELATED = frozenset(
    term for term in _TERMS["related"] if term.startswith(tuple(_TABLE["prefixes"]["xkos"]))
)

_INVERSE_PAIRS = {
    Role.PARENT: Role.CHILD,
    Role.RELATED: Role.RELATED,
    Role.HAS_TOP_CONCEPT: Role.TOP_CONCEPT_OF,
    Role.SUCCESSOR: Role.PREDECESSOR,
}
# A link of one of these roles holds from its other end too.
INVERSE_ROLES = _INVERSE_PAIRS | {inverse: role for role, inverse in _INVERSE_PAIRS.items()}

# The kind that a type gives its resource. Of several, the first counts.
KINDS_BY_TYPE = {
    Role.SCHEME: "scheme",
    Role.CONCEPT: "concept",
    Role.RETIRED_CONCEPT: "concept",
    Role.GROUP: "collection",
    Role.LABEL_NODE: "label",
    Role.CLASS: "class",
    Role.RETIRED_CLASS: "class",
    Role.PROPERTY: "property",
    Role.RETIRED_PROPERTY: "property",
    Role.NOTE_NODE: "part",
}
# Without such a type, the kind that a property gives its subject, and else its value.
KINDS_BY_PROPERTY = {
    Role.LABEL_TEXT: "label",
    Role.HAS_TOP_CONCEPT: "scheme",
    Role.HAS_CONCEPT: "scheme",
    Role.MEMBER: "collection",
    Role.MEMBER_LIST: "collection",
    Role.PARENT: "concept",
    Role.CHILD: "concept",
    Role.TOP_CONCEPT_OF: "concept",
    Role.SUPERCLASS: "class",
    Role.SUPERPROPERTY: "property",
    Role.DOMAIN: "property",
    Role.RANGE: "property",
}
KINDS_BY_LINK = {
    Role.IN_SCHEME: "scheme",
    Role.TOP_CONCEPT_OF: "scheme",
    Role.PARENT: "concept",
    Role.CHILD: "concept",
    Role.HAS_TOP_CONCEPT: "concept",
    Role.HAS_CONCEPT: "concept",
    Role.SUPERCLASS: "class",
    Role.SUPERPROPERTY: "property",
}
# What leads upwards from a class or a property, beside `Role.PARENT`.
SUPER_ROLES = {"class": Role.SUPERCLASS, "property": Role.SUPERPROPERTY}
PART_KINDS = ("label", "part")
FOREIGN = "foreign"  # Stands for the kind of a foreign resource, where changes are counted.
