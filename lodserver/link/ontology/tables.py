"""Reading the tables of rules and of classes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from lodserver.link.faults import Faults
from lodserver.link.files import full_iri, read_table
from lodserver.link.ontology.terms import RowError, Terms
from lodserver.link.vocabulary import preferred_labels
from lodserver.progress import Progress
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Properties
from lodserver.rdf.text import folded

NO_CLASS = "none"


@dataclass(frozen=True)
class Tables:
    terms: Terms
    options: ReadOptions
    faults: Faults
    progress: Progress

    def rules(self, path: Path) -> dict[tuple[str, str], str]:
        """The relation for each broader and narrower class."""
        rules: dict[tuple[str, str], str] = {}
        class_of = partial(self.terms.find, "class")
        columns = ("broader", "relation", "narrower")
        for line, cells in read_table(path, columns, self.options, self.progress):
            try:
                pair = class_of(cells["broader"]), class_of(cells["narrower"])
                relation = self.terms.find("relation", cells["relation"])
                if rules.setdefault(pair, relation) != relation:
                    name = self.terms.name("relation", rules[pair])
                    raise RowError(f"these classes already have the rule '{name}'. Keep one.")
            except RowError as error:
                self.faults.add(str(path), str(error), line)
        return rules

    def classes(self, path: Path, concepts: Mapping[str, Properties]) -> dict[str, str]:
        """The class stated for each concept, which may be NO_CLASS."""
        by_label = defaultdict(set)
        for iri, roles in concepts.items():
            for label in preferred_labels(roles):
                by_label[folded(label.value)].add(iri)
        stated: dict[str, str] = {}
        for line, cells in read_table(path, ("concept", "class"), self.options, self.progress):
            if not (name := cells["class"]):
                continue
            try:
                concept = _concept(cells["concept"], concepts, by_label)
                class_ = NO_CLASS if name.lower() == NO_CLASS else self.terms.find("class", name)
                if stated.setdefault(concept, class_) != class_:
                    first = self.terms.name("class", stated[concept])
                    raise RowError(f"this concept already has the class '{first}'. Keep one.")
            except RowError as error:
                self.faults.add(str(path), str(error), line)
        return stated


def _concept(
    cell: str, concepts: Mapping[str, Properties], by_label: Mapping[str, set[str]]
) -> str:
    if (iri := full_iri(cell) or cell) in concepts:
        return iri
    found = sorted(by_label.get(folded(cell), ())) if folded(cell) else []
    if len(found) > 1:
        raise RowError(f"several concepts are called '{cell}'. Write one of {', '.join(found)}.")
    if not found:
        raise RowError(f"'{cell}' is no concept in use. Write its IRI or its preferred label.")
    return found[0]
