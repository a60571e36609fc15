"""Which of several files are parts of one vocabulary, and which are vocabularies of their own."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from lodserver.rdf.model.header import host_of, is_standard
from lodserver.rdf.model.links import Relation
from lodserver.rdf.model.resources import Resource, linked
from lodserver.rdf.model.roles import PART_KINDS, SUPER_ROLES
from lodserver.rdf.model.supplements import is_mapping_set
from lodserver.rdf.model.survey import Survey
from lodserver.rdf.namespaces import OWL, SHACL, namespace_base
from lodserver.rdf.storage import mentioning
from lodserver.rdf.walk import along

_TERM_KINDS = ("concept", "collection", *SUPER_ROLES)
_TIES = (Relation.NARROWER, Relation.MEMBER, Relation.IN_SCHEME, Relation.TOP)
_FILE_ENDING = re.compile(r"\.(owl|rdf|ttl)$")


@dataclass
class Outline:
    """What tells where one file belongs. IRIs are held as their hashes, since they are many."""

    namespace: str = ""  # Without its closing separator, as `header` and `imports` are.
    header: str = ""
    is_ontology: bool = False
    has_terms: bool = False  # Whether it defines concepts, classes or properties of its own.
    is_shapes: bool = False
    id_space: str = ""  # What its terms start with in a shared namespace, such as "XYZ_".
    imports: list[str] = field(default_factory=list)
    defined: set[int] = field(default_factory=set)  # What it gives a name or a type, as its own.
    subjects: set[int] = field(default_factory=set)
    tied: set[int] = field(default_factory=set)  # The ends of its hierarchy's and schemes' links.

    @property
    def is_whole(self) -> bool:
        """Whether it has both a header and content, and so may be a dataset by itself."""
        return bool(self.header and self.defined)


def outline_of(survey: Survey) -> Outline:
    """The outline of the file that was surveyed."""
    namespace = survey.namespace() or ""
    model = survey.own_model(namespace)
    root = model.resource(survey.root(namespace) if namespace else "")
    outline = Outline(namespace_base(namespace), namespace_base(root.iri))
    if is_mapping_set(root.properties):  # It defines only itself, and so stays by itself.
        outline.defined = {hash(root.iri)}
        return outline
    outline.is_ontology = model.nature != "thesaurus" and OWL.Ontology in root.types
    outline.imports = [namespace_base(iri) for iri in linked(root.properties, OWL.imports)]
    id_spaces: Counter[str] = Counter()
    for resource in model.resources():
        if resource.kind in PART_KINDS or is_standard(resource.iri):
            continue
        outline.subjects.add(hash(resource.iri))
        if _is_defined(resource):
            outline.defined.add(hash(resource.iri))
            if resource.kind in _TERM_KINDS:
                id_spaces[_id_space(resource.iri)] += 1
    if id_spaces:
        outline.has_terms = True
        outline.id_space, _ = id_spaces.most_common(1)[0]
    for relation in _TIES:
        for pair in model.links.pairs(relation):
            outline.tied.update(map(hash, pair))
    has_shapes = any(mentioning(model.graph, SHACL.terms("path property targetClass")))
    outline.is_shapes = has_shapes and not outline.has_terms
    return outline


def _is_defined(resource: Resource) -> bool:
    return bool(resource.names or resource.types) and not (
        resource.is_foreign or resource.is_header
    )


def _id_space(iri: str) -> str:
    found = re.search(r"[/#]([A-Za-z]+_)\d+$", iri)
    return found[1] if found else ""


def vocabularies(outlines: Sequence[Outline]) -> list[list[int]]:
    """The positions of the outlines, in a group for each vocabulary."""
    grouping = _Grouping(outlines)
    grouping.join_wholes()
    grouping.join_modules()
    grouping.join_parts()
    return grouping.groups()


class _Grouping:
    """The files, each by its position, and those with which each belongs together."""

    def __init__(self, outlines: Sequence[Outline]) -> None:
        self._outlines = dict(enumerate(outlines))
        self._wholes = {file: one for file, one in self._outlines.items() if one.is_whole}
        self._with: dict[int, set[int]] = defaultdict(set)
        self._definers: dict[int, list[int]] = defaultdict(list)
        for file, outline in self._outlines.items():
            for iri in outline.defined:
                self._definers[iri].append(file)
            for ending in ("", "/", "#") if outline.is_whole else ():
                self._definers[hash(outline.header + ending)].append(file)

    def _join(self, files: Iterable[int]) -> None:
        files = list(files)
        for other in files[1:]:
            self._with[files[0]].add(other)
            self._with[other].add(files[0])

    def _defining(self, iris: Iterable[int], but: int) -> Counter[int]:
        """How many of these IRIs each other file defines."""
        return Counter(file for iri in iris for file in self._definers.get(iri, ()) if file != but)

    def join_wholes(self) -> None:
        """Joins files with one header, and those that define mostly the same, as editions do."""
        by_header = defaultdict(list)
        for file, outline in self._wholes.items():
            by_header[outline.header].append(file)
            for other, shared in self._defining(outline.defined, file).items():
                larger = max(len(outline.defined), len(self._outlines[other].defined))
                if other in self._wholes and shared * 2 > larger:
                    self._join([file, other])
        for files in by_header.values():
            self._join(files)

    def join_modules(self) -> None:
        """Joins ontologies with the same namespace, and a top ontology with what it gathers."""
        ontologies = {file: one for file, one in self._outlines.items() if one.is_ontology}
        by_namespace = defaultdict(list)
        by_header = {outline.header: file for file, outline in ontologies.items()}
        imports = {}
        for file, outline in ontologies.items():
            if outline.has_terms:
                by_namespace[outline.namespace, outline.id_space].append(file)
            imports[file] = [by_header[iri] for iri in outline.imports if iri in by_header]
        for files in by_namespace.values():
            self._join(files)
        for file, top in ontologies.items():
            stem = _FILE_ENDING.sub("", top.header) + "/"
            for module in along(imports[file], imports):
                header = ontologies[module].header
                is_gathered = not top.has_terms and host_of(header) == host_of(top.header)
                if is_gathered or header.startswith(stem):
                    self._join([file, module])

    def join_parts(self) -> None:
        """Joins each file that is no whole to the one of which it speaks most."""
        left = []
        for file, part in self._outlines.items():
            if file in self._wholes or file in self._with:
                continue
            for iris in (part.subjects, part.tied):
                spoken_of = self._defining(iris, file)
                of_wholes = [other for other in spoken_of if other in self._wholes]
                if spoken_of:
                    self._join(
                        [file, max(sorted(of_wholes or spoken_of), key=spoken_of.__getitem__)]
                    )
                    break
            if not any(other in self._wholes for other in self._with.get(file, ())):
                left.append(file)
        self._join_by_namespace(left)

    def _join_by_namespace(self, parts: list[int]) -> None:
        """Joins parts to a file in their namespace, and plain data to that on the same host."""
        plain = []
        for file in parts:
            part = self._outlines[file]
            beside = [other for other, one in self._outlines.items() if _lies_in(part, one)]
            wholes = [other for other in beside if other in self._wholes]
            self._join([file, *(wholes[:1] or beside)])
            if not wholes and not part.has_terms:
                plain.append(file)
        by_host = defaultdict(list)
        for file in plain:
            by_host[host_of(self._outlines[file].namespace)].append(file)
        for files in by_host.values():
            self._join(files)
        others = [group for group in self.groups() if set(group).isdisjoint(plain)]
        if len(others) != 1:
            return
        (only,) = others
        hosts = {host_of(self._outlines[file].namespace) for file in only}
        for file in plain:
            part = self._outlines[file]
            if not part.defined or host_of(part.namespace) in hosts:
                self._join([file, only[0]])

    def groups(self) -> list[list[int]]:
        groups = []
        seen: set[int] = set()
        for file in self._outlines:
            if file not in seen:
                groups.append(sorted(along([file], self._with)))
                seen.update(groups[-1])
        return groups


def _lies_in(part: Outline, other: Outline) -> bool:
    if other.is_whole and f"{part.namespace}/".startswith(f"{other.header}/"):
        return True
    return bool(part.namespace) and part.namespace == other.namespace
