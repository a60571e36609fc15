"""What is known of a release without looking into its index."""

from dataclasses import dataclass, field

from lodserver.rdf.namespaces import CC, DC, DCT, RDFS, SKOS, XHV
from lodserver.rdf.schema import names_of
from lodserver.rdf.terms import Properties, literals, text_of

_LICENCES = (DCT.license, CC.license, CC.licence, XHV.license)


@dataclass
class Summary:
    titles: dict[str, str] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)
    languages: dict[str, int] = field(default_factory=dict)  # Labelled resources, most first.
    licence: str = ""  # An IRI, or words.
    resources: int = 0
    concepts: int = 0  # Those in use.
    deprecated: int = 0
    collections: int = 0
    items: int = 0
    subjects: int = 0  # Blank nodes too.
    pages: int = 0  # Resources other than SKOS-XL labels.
    classes: dict[str, int] = field(default_factory=dict)
    properties: dict[str, int] = field(default_factory=dict)
    linksets: list[tuple[str, str, int]] = field(default_factory=list)  # Property, target, count.
    missing_dumps: dict[str, str] = field(default_factory=dict)  # By extension, the reason.
    partial: bool = False  # Counting was given up, so each count is a lower bound.

    @classmethod
    def about(cls, root: Properties) -> "Summary":
        """What the resource that stands for the whole says of it."""
        described = literals(root, DCT.description, DC.description, SKOS.definition, RDFS.comment)
        licences = [text_of(value) for p in _LICENCES for value in root.get(p, ())]
        return cls(
            titles=names_of(root) | names_of({DCT.title: root.get(DCT.title, [])}),
            descriptions={text.language: text.value for text in reversed(described)},
            licence=next((text for text in licences if not text.startswith("_:")), ""),
        )

    @property
    def default_language(self) -> str:
        """English where it covers half as much as the commonest language, or else that one."""
        commonest = next(iter(self.languages), "en")
        english = self.languages.get("en", 0)
        return "en" if english * 2 >= self.languages.get(commonest, 0) else commonest
