"""Reading files into memory, for work that needs no site."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lodserver.convert.sources import read_triples
from lodserver.progress import Progress
from lodserver.publish.plan.detection import Survey
from lodserver.publish.plan.profiles import Profile
from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Properties, graph_of
from lodserver.site.paths import Paths

_NO_NAMESPACE = "urn:x-none:"


@dataclass
class Loaded:
    """A release in memory. What is detected in it is worked out when it is first asked for."""

    graph: dict[str, Properties]
    prefixes: dict[str, str]
    given_namespace: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)  # Of the publisher's own terms.

    @cached_property
    def model(self) -> Model:
        """What the graph's terms and resources are."""
        return Model.of(self.graph, self.roles)

    @property
    def schema(self) -> Schema:
        return self.model.schema

    @cached_property
    def profile(self) -> Profile:
        """The release's namespace and header."""
        survey = Survey(self.graph, self.model)
        namespace = self.given_namespace or survey.namespace() or _NO_NAMESPACE
        return Profile(survey, namespace)

    @property
    def namespace(self) -> str:
        """What the vocabulary's own IRIs start with."""
        return Paths(self.profile.namespace).prefix

    def label(self, iri: str, language: str) -> str:
        """The resource's label for a reader of `language`, or ""."""
        return self.model.resource(iri).name(language)


def load(paths: Sequence[Path], options: ReadOptions, progress: Progress) -> Loaded:
    """All these files, read as one release."""
    prefixes: dict[str, str] = {}
    graph = graph_of(read_triples(paths, options, progress, prefixes))
    return Loaded(graph, prefixes, options.namespace, options.roles)
