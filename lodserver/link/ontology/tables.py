"""Reading the tables of rules and of classes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lodserver.link.faults import Faults
from lodserver.link.files import full_iri, read_table
from lodserver.link.ontology.terms import RowError, Terms
from lodserver.progress import Progress
from lodserver.rdf.model.schema import preferred_labels
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Properties
from lodserver.rdf.text import folded

NO_CLASS = "none"  # Leaves a concept out, and stops inheritance.


@dataclass(frozen=True)
class Tables:
    """Reads tables whose cells name `terms`. Bad rows go to `faults`."""

    terms: Terms
    options: ReadOptions
    faults: Faults
    progress: Progress

    def rules(self, path: Path) -> dict[tuple[str, str], str]:
        """The relation for each broader and narrower class."""
        rules: dict[tuple[str, str], str] = {}
        columns = ("broader", "relation", "narrower")
        for line, cells in read_table(path, columns, self.options, self.progress):
            try:
                broader = self.terms.find("class", cells["broader"])
                narrower = self.terms.find("class", cells["narrower"])
                relation = self.terms.find("relation", cells["relation"])
                first = rules.setdefault((broader, narrower), relation)
                if first != relation:
                    name = self.terms.name("relation", first)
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
            if not cells["class"]:
                continue
            try:
                concept = _concept(cells["concept"], concepts, by_label)
                class_ = self._class_in(cells["class"])
                first = stated.setdefault(concept, class_)
                if first != class_:
                    name = self.terms.name("class", first)
                    raise RowError(f"this concept already has the class '{name}'. Keep one.")
            except RowError as error:
                self.faults.add(str(path), str(error), line)
        return stated

    def _class_in(self, cell: str) -> str:
        if cell.lower() == NO_CLASS:
            return NO_CLASS
        return self.terms.find("class", cell)


def _concept(
    cell: str, concepts: Mapping[str, Properties], by_label: Mapping[str, set[str]]
) -> str:
    """The concept that a cell names, by its IRI or a preferred label. Raises RowError."""
    iri = full_iri(cell) or cell
    if iri in concepts:
        return iri
    label = folded(cell)
    found = []
    if label:
        found = sorted(by_label.get(label, ()))
    if len(found) > 1:
        raise RowError(f"several concepts are called '{cell}'. Write one of {', '.join(found)}.")
    if not found:
        raise RowError(f"'{cell}' is no concept in use. Write its IRI or its preferred label.")
    return found[0]
