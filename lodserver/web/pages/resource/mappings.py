"""The mappings on a concept's page, in a row for each vocabulary that they lead to."""

from collections import defaultdict

from markupsafe import Markup

from lodserver.rdf.model.roles import MAPPING_ROLES
from lodserver.rdf.model.supplements import MATCH_ROLES
from lodserver.rdf.terms import is_blank
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.mappings import Mappings
from lodserver.vocab.release import Release
from lodserver.web.pages.markup import escape
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.grouping import GroupedValues
from lodserver.web.pages.resource.rdfa import Annotator
from lodserver.web.pages.resource.rows import fact_list, fact_row


class MappingRows:
    """Takes a concept's own mappings out of its rows, and adds those of other datasets."""

    def __init__(
        self, frame: Frame, release: Release, values: GroupedValues, rdfa: Annotator
    ) -> None:
        self._frame = frame
        self._items: dict[str, list[tuple[int, str]]] = defaultdict(list)  # By vocabulary.
        self.keys = [key for key in values.groups if self._is_shown_here(values, key)]
        seen = set()
        for key in self.keys:
            role = values.rules.role(key)
            for entry in values.in_order(values.groups[key]):
                target = str(entry.value)
                seen.add((role, target))
                self._add(role, key, target, rdfa.mapped(values.iri, entry.predicate, target), [])
        for key in list(values.groups):
            if key not in self.keys and values.rules.role(key) in MATCH_ROLES:
                seen.update((values.rules.role(key), str(one.value)) for one in values.groups[key])
        sources: dict[tuple[str, str], list[Dataset]] = defaultdict(list)
        for _, role, target, source in Mappings(frame.visit.catalog, release).elsewhere(values.iri):
            if source and (role, target) not in seen and source not in sources[role, target]:
                sources[role, target].append(source)
        frame.linker.load(target for _, target in sources)
        for (role, target), datasets in sorted(sources.items()):
            self._add(role, role, target, rdfa.target("", target), datasets)

    def _is_shown_here(self, values: GroupedValues, key: str) -> bool:
        """Whether a row is of plain mappings, and the settings give it no name or place."""
        assert self._frame.dataset
        settings, role = self._frame.dataset.settings, values.rules.role(key)
        if values.card.kind != "concept" or role not in MAPPING_ROLES:
            return False
        if not {key, role}.isdisjoint([*settings.row_order, *settings.row_names]):
            return False
        return all(
            isinstance(one.value, str) and not is_blank(one.value) and not one.inverse
            for one in values.groups[key]
        )

    def _add(self, role: str, key: str, target: str, link: str, sources: list[Dataset]) -> None:
        frame, linker = self._frame, self._frame.linker
        assert frame.dataset
        notes = [linker.heading(key)]
        for source in sources:
            home = escape(frame.urls.home(source, frame.language))
            title = linker.span(source.title(frame.language))
            notes.append(f'{linker.gettext("Source")}: <a href="{home}">{title}</a>')
        vocabulary = linker.vocabulary_of(target)
        if not vocabulary:
            is_own = linker.release and target.startswith(linker.release.paths.prefix)
            own = linker.span(frame.dataset.title(frame.language))
            vocabulary = own if is_own else escape(target.partition(":")[0])
        item = f"{link} <small>{' · '.join(notes)}</small>"
        self._items[vocabulary].append((MATCH_ROLES.index(role), item))

    def html(self) -> Markup:
        """The section, or nothing if there are no mappings."""
        rows = []
        for vocabulary in sorted(self._items, key=lambda html: Markup(html).striptags().lower()):
            closest_first = sorted(self._items[vocabulary], key=lambda pair: pair[0])
            rows.append(fact_row(vocabulary, [item for _, item in closest_first]))
        if not rows:
            return Markup()
        _ = self._frame.interface.gettext
        return Markup(f"<h2>{_('Mappings')}</h2>") + fact_list("facts mappings", rows)
