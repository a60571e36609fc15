"""Reading a vocabulary from files into memory, for work that needs no site."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lodserver.convert.sources import read_triples
from lodserver.progress import Progress
from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.model.survey import Survey
from lodserver.rdf.namespaces import namespace_prefix
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Properties, graph_of

_NO_NAMESPACE = "urn:x-none:"


@dataclass
class Loaded:
    """A release in memory. What is detected in it is worked out when it is first asked for."""

    graph: dict[str, Properties]
    prefixes: dict[str, str]
    given_namespace: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)  # Of the publisher's own terms.

    @cached_property
    def survey(self) -> Survey:
        """What the graph says about itself."""
        return Survey(self.graph, Model.of(self.graph, self.roles))

    @cached_property
    def own_namespace(self) -> str:
        """The namespace as it was given or detected."""
        return self.given_namespace or self.survey.namespace() or _NO_NAMESPACE

    @cached_property
    def model(self) -> Model:
        """What the graph's terms and resources are."""
        return self.survey.own_model(self.own_namespace)

    @property
    def schema(self) -> Schema:
        return self.model.schema

    @property
    def namespace(self) -> str:
        """What the vocabulary's own IRIs start with."""
        return namespace_prefix(self.own_namespace)

    def label(self, iri: str, language: str) -> str:
        """The resource's label for a reader of `language`, or ""."""
        return self.model.resource(iri).name(language)


def load(paths: Sequence[Path], options: ReadOptions, progress: Progress) -> Loaded:
    """All these files, read as one release with the roles of `options`."""
    prefixes: dict[str, str] = {}
    graph = graph_of(read_triples(paths, options, progress, prefixes))
    return Loaded(graph, prefixes, options.namespace, options.roles)
