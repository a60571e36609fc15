"""The kind of material, which positions 06 and 07 of the leader give."""

from lodserver.convert.common.text import key
from lodserver.convert.marc.things import Thing, Things, labelled, typed
from lodserver.rdf.namespaces import RDFS

_DCMI = "http://purl.org/dc/dcmitype/"
# A label, and the DCMI type that it falls under. Text is told apart by its bibliographic level.
_KINDS = {
    "a": ("Book", "Text"),
    "aa": ("Article or chapter", "Text"),
    "ab": ("Article or chapter", "Text"),
    "ac": ("Collection of texts", "Collection"),
    "ai": ("Website or loose-leaf", "Text"),
    "as": ("Journal or other serial", "Text"),
    "c": ("Musical score", "Text"),
    "d": ("Musical score", "Text"),
    "e": ("Map", "StillImage"),
    "f": ("Map", "StillImage"),
    "g": ("Film, video or slides", "Image"),
    "i": ("Sound recording", "Sound"),
    "j": ("Music recording", "Sound"),
    "k": ("Picture", "StillImage"),
    "m": ("Computer file", ""),
    "o": ("Kit", "Collection"),
    "p": ("Mixed materials", "Collection"),
    "r": ("Object", "PhysicalObject"),
    "t": ("Manuscript", "Text"),
}


def material(things: Things, code: str) -> Thing | None:
    """The class for a type of record, which may be followed by the bibliographic level."""
    kind = _KINDS.get(code[:2]) or _KINDS.get(code[:1])
    if not kind:
        return None
    label, dcmi_type = kind
    always = typed(RDFS.Class)
    if dcmi_type:
        always += ((RDFS.subClassOf, _DCMI + dcmi_type),)
    return Thing(things.iri("material", key(label)), labelled(label), always)
