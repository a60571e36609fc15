"""What is known of a release without looking into its index."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from lodserver.rdf.model.header import DESCRIBING_ROLES
from lodserver.rdf.model.resources import worded
from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.schema import Schema, names_of
from lodserver.rdf.terms import Properties, is_blank, text_of
from lodserver.site.generation import SUMMARY_FILE


@dataclass
class Summary:
    """A release's titles, languages and counts. Texts are given by their language."""

    titles: dict[str, str] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)
    languages: dict[str, int] = field(default_factory=dict)  # Resources named in each, most first.
    licence: str = ""  # An IRI, or words.
    resources: int = 0
    concepts: int = 0  # Without deprecated ones.
    deprecated: int = 0  # Deprecated concepts.
    collections: int = 0
    items: int = 0
    subjects: int = 0  # Blank nodes too.
    pages: int = 0  # Resources other than labels and other parts.
    classes: dict[str, int] = field(default_factory=dict)
    properties: dict[str, int] = field(default_factory=dict)
    linksets: list[tuple[str, str, int]] = field(default_factory=list)  # Property, target, count.
    missing_dumps: dict[str, str] = field(default_factory=dict)  # By extension, the reason.
    partial: bool = False  # Counting was given up, so each count is a lower bound.
    nature: str = ""  # As `Model.nature`.
    in_use: dict[str, int] = field(default_factory=dict)  # Resources not deprecated, by kind.
    retired: dict[str, int] = field(default_factory=dict)  # Deprecated resources, by kind.
    headers: list[str] = field(default_factory=list)  # What stands for the whole.
    has_neutral_pages: bool = False  # At most classes and properties have labels in a language.
    ontologies: list[str] = field(default_factory=list)  # As `Headers.ontologies`.
    version_iris: list[str] = field(default_factory=list)  # The IRIs that name this release.
    has_table: bool = False  # Whether it can be downloaded as CSV.
    has_decimal_notations: bool = False  # As `notations.are_decimal` guesses.
    publishers: list[str] = field(default_factory=list)  # Their names, or else its creators'.
    contact: str = ""  # An address, with "mailto:" if it is one for mail.
    foreign: int = 0  # Of `resources`, those that are only mentioned or borrowed.
    has_derived_links: bool = (
        False  # Whether the tree has links that no broader or narrower states.
    )
    topics: list[str] = field(default_factory=list)  # What its header says that it is about.
    things: dict[str, int] = field(default_factory=dict)  # Of plain data, by type.
    is_mostly_untagged: bool = False  # Whether most names are in no stated language.
    root_terms: list[str] = field(default_factory=list)  # The classes that should lead the tree.
    individuals: int = 0  # Of an ontology.
    supplies: str = ""  # As `supplements.supplies`.

    @classmethod
    def of(cls, folder: Path) -> "Summary":
        """The summary in a release's folder of a generation."""
        return cls(**json.loads((folder / SUMMARY_FILE).read_bytes()))

    @classmethod
    def about(cls, root: Properties) -> "Summary":
        """A summary with the titles, descriptions and licence that a release's header states."""
        roles = Schema().by_role(root)
        described = worded(roles, *DESCRIBING_ROLES)
        licences = [value for value in roles.get(Role.LICENCE, ()) if not is_blank(value)]
        return cls(
            titles=names_of(roles) | names_of({Role.TITLE: roles.get(Role.TITLE, [])}),
            descriptions={text.language: text.value for text in reversed(described)},
            licence=text_of(licences[0]) if licences else "",
        )

    @property
    def missing_metadata(self) -> list[str]:
        """What catalogues and dataset search engines ask of a dataset, and its header lacks."""
        given = {
            "title": self.titles,
            "description": self.descriptions,
            "publisher": self.publishers,
            "licence": self.licence,
        }
        return [name for name, value in given.items() if not value]

    @property
    def default_language(self) -> str:
        """English where it covers half as much as the commonest language, or else that one."""
        if not self.languages or self.is_mostly_untagged:
            return "en"
        commonest, *_ = self.languages
        if "en" in self.languages and self.languages["en"] * 2 >= self.languages[commonest]:
            return "en"
        return commonest
