"""Reading a request to the Skosmos API: its parameters, and the vocabularies that it names."""

import re
from urllib.parse import unquote

from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import COMMON_PREFIXES
from lodserver.site.versions import LATEST
from lodserver.skosmos import contexts
from lodserver.skosmos.search import SKOS_PROPERTIES, Search
from lodserver.skosmos.vocabulary import ApiError, Vocabulary
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.search import MAX_QUERY_LENGTH
from lodserver.web.pages.i18n import Interface
from lodserver.web.terminology.openapi import LANGUAGE_TAG
from lodserver.web.visit import Visit

ROOT = "rest/v1/"
_PLUS_BEFORE_IRI = re.compile(r"\+(?=[A-Za-z][\w.-]*:)")  # Any other is part of an IRI.
_TRUE = ("true", "1", "on", "yes")


class Question:
    """One request to the API. An empty parameter counts as absent, and unknown ones are ignored."""

    def __init__(self, visit: Visit, vocid: str = "") -> None:
        self.visit = visit
        self.vocid = vocid  # From the path. It is "" on a global route.
        self.is_partial = False  # Whether a store that fails was left out of the answer.

    def text(self, name: str) -> str:
        """The value of a parameter, or ""."""
        return self.visit.args.get(name, "")

    def required(self, name: str) -> str:
        """The value of a parameter. Raises a 400 if it is absent."""
        if not self.text(name):
            raise ApiError(400, f"{name} parameter missing")
        return self.text(name)

    def words(self, name: str) -> list[str]:
        """The values of a parameter that takes several, separated by spaces or plus signs."""
        return list(dict.fromkeys(self.text(name).replace("+", " ").split()))

    def iris(self, name: str) -> list[str]:
        """The IRIs or prefixed names in a parameter. Some clients escape them twice."""
        text = self.text(name)
        if ":" not in text:
            text = unquote(text)
        return list(dict.fromkeys(_PLUS_BEFORE_IRI.sub(" ", text).split()))

    def number(self, name: str, default: int = 0, refusal: str = "") -> int:
        """The whole number that a parameter gives, or `default` if it is absent or 0."""
        text = self.text(name).strip() or "0"
        if not re.fullmatch(r"[0-9]{1,18}", text):
            raise ApiError(400, refusal or f"{name} parameter is invalid")
        return int(text) or default

    def language(self, name: str = "lang") -> str:
        """The language tag that a parameter gives, or ""."""
        tag = self.text(name).strip().replace("_", "-")
        if tag and not re.fullmatch(LANGUAGE_TAG, tag):
            raise ApiError(400, f"{name} parameter is invalid")
        return conventional_case(tag)

    def required_language(self) -> str:
        """The language tag that `lang` gives. Raises a 400 if it is absent."""
        self.required("lang")
        return self.language()

    def short(self, name: str) -> str:
        """A parameter that is searched for. Raises a 400 if it is too long for any search."""
        if len(self.text(name)) > MAX_QUERY_LENGTH:
            raise ApiError(400, f"{name} parameter has over {MAX_QUERY_LENGTH} characters")
        return self.text(name)

    def interface(self, language: str) -> Interface:
        """The translations of the site's own words into a language."""
        return self.visit.snapshot.overrides.interface(language)

    def address(self, path: str = "") -> str:
        """The absolute address of a route."""
        return self.visit.public_origin + self.visit.urls.site(ROOT + path)

    def dataset(self, vocid: str) -> Dataset:
        """The dataset with that id. Raises a 404, or the failure of its store."""
        catalog = self.visit.catalog
        if vocid in catalog.unavailable:
            raise catalog.unavailable[vocid]
        if vocid not in catalog.datasets:
            raise ApiError(404, f"Vocabulary id '{vocid}' not found.")
        return catalog.datasets[vocid]

    def vocabulary(self, vocid: str = "", language: str = "") -> Vocabulary:
        """The vocabulary of the path or of that id, in the release that `version` names."""
        dataset = self.dataset(vocid or self.vocid)
        version = self.text("version") or LATEST
        release = dataset.release(version)
        if not release:
            raise ApiError(404, f"Version '{version}' of vocabulary '{dataset.id}' not found.")
        return Vocabulary(dataset, release, language or self.language(), self.visit.take_turn_for)

    def vocabularies(self) -> list[Vocabulary]:
        """The vocabulary of the path, or else all that have the release asked for, by id."""
        if self.vocid:
            return [self.vocabulary()]
        catalog, version = self.visit.catalog, self.text("version") or LATEST
        having = [id_ for id_, dataset in catalog.datasets.items() if dataset.release(version)]
        if catalog.unavailable and not having:
            raise next(iter(catalog.unavailable.values()))
        if not having and version != LATEST:
            raise ApiError(404, f"Version '{version}' not found.")
        self.is_partial = bool(catalog.unavailable)
        return [self.vocabulary(id_) for id_ in sorted(having)]

    def latest_vocabularies(self, language: str = "") -> list[Vocabulary]:
        """Each dataset's latest release, which is where links between vocabularies lead."""
        datasets = self.visit.catalog.datasets.values()
        return [Vocabulary(dataset, dataset.latest, language) for dataset in datasets]

    def search(self, label_language: str) -> Search:
        """The parameters of a search. `label_language` is its default for `labellang`."""
        parent, group = self.text("parent"), self.text("group")
        if not parent and not group:
            self.required("query")
        return Search(
            pattern=self.short("query"),
            language=self.language(),
            label_language=self.language("labellang") or self.language() or label_language,
            types=[self._expanded(name) for name in self.iris("type")],
            parent=parent,
            group=group,
            schemes=self.iris("scheme"),
            max_hits=self.number("maxhits"),
            offset=self.number("offset"),
            unique=self.text("unique").lower() in _TRUE,
            fields=[name for name in self.words("fields") if name in SKOS_PROPERTIES],
            names_vocabularies=bool(self.vocid or self.words("vocab")),
        )

    def _expanded(self, name: str) -> str:
        """The IRI that a prefixed name stands for. Anything else is taken for an IRI."""
        prefix, _, local = name.partition(":")
        namespaces: dict[str, str] = {}
        for dataset in self.visit.catalog.datasets.values():
            namespaces |= dataset.latest.namespaces
        namespaces |= COMMON_PREFIXES | contexts.PREFIXES
        if prefix in namespaces and not local.startswith("//"):
            return namespaces[prefix] + local
        return name


def owners_of(iri: str, vocabularies: list[Vocabulary]) -> list[Vocabulary]:
    """The vocabularies in whose namespaces the IRI lies, the closest fit first."""
    fitting = [vocabulary for vocabulary in vocabularies if iri.startswith(vocabulary.uri_space)]
    return sorted(fitting, key=lambda vocabulary: -len(vocabulary.uri_space))


def home_of(iri: str, vocabularies: list[Vocabulary]) -> Vocabulary | None:
    """The vocabulary that describes the IRI. Of several, one in whose namespace it lies."""
    for vocabulary in dict.fromkeys([*owners_of(iri, vocabularies), *vocabularies]):
        if vocabulary.card(iri):
            return vocabulary
    return None
