"""The heading and the rows of a resource's page as HTML, from its grouped values."""

from collections import defaultdict

from markupsafe import Markup

from lodserver.rdf.model.roles import NAME_ROLES, Role
from lodserver.rdf.namespaces import ISOTHES
from lodserver.rdf.terms import Literal
from lodserver.vocab.arrays import arrays_under
from lodserver.vocab.release import Release
from lodserver.web.pages.headings import INCOMING_HEADINGS, Row
from lodserver.web.pages.i18n import language_name
from lodserver.web.pages.markup import escape
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.grouping import LABEL_ROLES, GroupedValues, RowValue
from lodserver.web.pages.resource.mappings import MappingRows
from lodserver.web.pages.resource.rdfa import Annotator
from lodserver.web.pages.resource.rows import fact_list, fact_row, is_long, is_preferred
from lodserver.web.pages.resource.terms import worded_rows
from lodserver.web.pages.values import has_own_datatype, map_link, places

_TITLE_ROLES = frozenset({*NAME_ROLES, Role.TEXT})
_NOTHING = Markup()


class Layout:
    """Makes the parts of a page. Each takes values from those after it, so call them in order."""

    def __init__(
        self, frame: Frame, release: Release, values: GroupedValues, rdfa: Annotator, label: Literal
    ) -> None:
        """`label` is what the page calls its resource."""
        self._frame = frame
        self._linker = frame.linker
        self._release = release
        self._values = values
        self._groups = values.groups
        self._card = values.card
        self._role = values.rules.role
        self._rdfa = rdfa
        self._label = label
        self._items_by_language: dict[str, list[str]] = defaultdict(list)

    def title(self, is_from_settings: bool) -> tuple[Markup, Markup]:
        """The label as the page's heading, and its source if it has one. It leaves the rows."""
        stated = self._card.labels.get(self._label.language)
        if not stated or (is_from_settings and stated.text != self._label.value):
            return self._linker.text(self._label), _NOTHING
        text = Literal(stated.text, stated.language, stated.datatype)
        source = _NOTHING
        for node in self._take_out_name(text):
            html = self._rdfa.sources(node)
            if html:
                source = Markup(f'<div about="{escape(node)}">{html}</div>')
        if stated.predicate and not stated.node:
            return Markup(self._rdfa.value(self._values.iri, stated.predicate, text)), source
        return self._linker.text(self._label), source

    def _take_out_name(self, text: Literal) -> list[str]:
        """Removes a name from the rows, and returns the nodes that had it as their text."""
        nodes = []
        for key, entries in self._groups.items():
            if self._role(key) not in _TITLE_ROLES:
                continue
            others = []
            for entry in entries:
                if entry.wording != [text]:
                    others.append(entry)
                elif isinstance(entry.value, str):
                    nodes.append(entry.value)
            self._groups[key] = others
        return nodes

    def successors(self) -> Markup:
        """The links to what replaces a deprecated resource. They leave the rows."""
        if not self._card.deprecated:
            return _NOTHING
        entries = self._groups.pop(Role.SUCCESSOR, [])
        return Markup(", ".join(self._rendered(entries)))

    def facts(self) -> Markup:
        """The rows in the reader's language. Text in other languages is left for `languages`."""
        heading, position = self._linker.heading, self._values.rules.position
        rows = {}
        mappings = MappingRows(self._frame, self._release, self._values, self._rdfa)
        if self._values.may_have_arrays:
            items = self._narrower_by_array()
            if items:
                rows[Role.CHILD] = fact_row(heading(Role.CHILD), items, wrap=False)
        for key in sorted(self._groups.keys() - rows.keys() - set(mappings.keys), key=position):
            items = self._row_items(key)
            if items:
                rows[key] = fact_row(heading(key), items)
        for key, items in self._derived_items().items():
            if items:
                rows[key] = fact_row(heading(key), items)
        own = fact_list("facts", [rows[key] for key in sorted(rows, key=position)])
        return own + mappings.html()

    def _row_items(self, key: str) -> list[str]:
        """The HTML of a row's values in the reader's language. The others are set aside."""
        role = self._role(key)
        substitute = role not in LABEL_ROLES
        entries, foreign = self._values.split_by_language(self._groups[key], substitute)
        if role == Role.NOTATION:
            entries = [entry for entry in entries if not self._repeats_notation(entry)]
        elif role in NAME_ROLES:
            entries = [entry for entry in entries if entry.text not in self._label.value]
        items = self._rendered(entries)
        for entry in self._values.in_order(foreign):
            self._set_aside(key, role, entry)
        return items

    def _repeats_notation(self, entry: RowValue) -> bool:
        """Whether a notation says no more than the heading does."""
        if isinstance(entry.value, Literal) and has_own_datatype(entry.value):
            return False
        return entry.text == self._card.notation

    def _derived_items(self) -> dict[str, list[str]]:
        """The values of the rows that stand for no property, by their keys."""
        coordinates = places(self._values.graph)
        rows = {Row.MAP: [map_link(latitude, longitude) for latitude, longitude in coordinates]}
        if self._values.is_term:
            rows.update(worded_rows(self._release, self._card, self._linker))
        return rows

    def _narrower_by_array(self) -> list[str]:
        """The items of the row of narrower concepts, if arrays divide them."""
        values, anchor = self._values, self._linker.anchor
        narrower = {str(entry.value): entry for entry in self._groups.get(Role.CHILD, ())}
        properties = values.graph.get(values.iri, {})
        arrays = arrays_under(self._release, values.iri, properties, narrower, self._linker.naming)
        self._groups.pop(ISOTHES.subordinateArray, None)
        if not arrays:
            return []
        in_no_array = dict(narrower)
        array_items = []
        for array, members in arrays:
            links = []
            for member in members:
                in_no_array.pop(member.iri, None)
                if member.iri in narrower:
                    links.append(f"<li>{self._render(narrower[member.iri])}</li>")
                else:
                    links.append(f"<li>{anchor(member)}</li>")
            array_items.append(f'<li class="array">{anchor(array)} <ul>{"".join(links)}</ul></li>')
        loose_items = [f"<li>{html}</li>" for html in self._rendered(list(in_no_array.values()))]
        return loose_items + array_items

    def _set_aside(self, key: str, role: str, entry: RowValue) -> None:
        """Files a text under its language, unless the label in that language contains it."""
        items = self._items_by_language[entry.language]
        if role == Role.ALTERNATIVE_LABEL:
            items.append(f"<li>{self._render(entry)}</li>")
            return
        label = self._card.labels.get(entry.language)
        if label and role in NAME_ROLES and entry.text in label.text:
            if entry.text == label.text and not any(map(is_preferred, items)):
                items.insert(0, f'<li class="preferred">{self._render(entry)}</li>')
            return
        lead = f'<span class="lead">{self._linker.heading(key)}:</span>'
        items.append(f'<li class="long">{lead} {self._render(entry)}</li>')

    def languages(self) -> Markup:
        """A row for each other language, with the texts that `facts` has set aside."""
        rows = []
        for tag, items in self._items_by_language.items():
            if items:
                name = language_name(tag, self._frame.interface.language)
                rows.append(fact_row(escape(name), sorted(items, key=is_long), wrap=False))
        return fact_list("facts languages", sorted(rows))

    def linking(self) -> Markup:
        """The rows of the resources that link to this one."""
        rows = []
        for key, entries in self._values.incoming_groups().items():
            items = self._rendered(entries)
            if key in self._values.incoming.cut:
                address = escape(self._frame.visit.changed(by=key))
                more = self._frame.interface.gettext("More…")
                items.append(f'<a href="{address}"><b>{more}</b></a>')
            if items:
                rows.append(fact_row(self._incoming_heading(key), items))
        return fact_list("facts", rows)

    def _incoming_heading(self, key: str) -> str:
        _ = self._frame.interface.gettext
        if key in INCOMING_HEADINGS:
            return _(INCOMING_HEADINGS[key])
        return _("Given as “{property}” by").format(property=self._linker.heading(key))

    def _rendered(self, entries: list[RowValue]) -> list[str]:
        """The HTML of each entry, in the reader's order."""
        return [self._render(entry) for entry in self._values.in_order(entries)]

    def _render(self, entry: RowValue) -> str:
        if not entry.predicate:
            return self._rdfa.link("", str(entry.value))
        if entry.inverse:
            return self._rdfa.link(f' rev="{self._rdfa.terms(entry.predicate)}"', str(entry.value))
        statement = (self._values.iri, entry.predicate, entry.value)
        return self._rdfa.value(*statement) + self._rdfa.annotations(*statement)
