"""What is known of a release without looking into its index."""

from dataclasses import dataclass, field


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

    @property
    def default_language(self) -> str:
        """English where it covers half as much as the commonest language, or else that one."""
        commonest = next(iter(self.languages), "en")
        english = self.languages.get("en", 0)
        return "en" if english * 2 >= self.languages.get(commonest, 0) else commonest
