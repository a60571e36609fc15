"""What holds for any table and recipe: no cell is lost, and added rows change no IRI."""

import csv
import io
import re

from hypothesis import event, given, settings
from hypothesis import strategies as st
from rdflib.namespace import SKOS

from lodserver import api
from lodserver.errors import LodserverError
from lodserver.progress import Progress
from lodserver.rdf.terms import Literal
from tests.support import EX

SEEDED = settings(max_examples=150, derandomize=True, deadline=None, database=None)
MEANINGS = ["id", "notation", "altLabel", "definition", "ignore", "broader", "related", "use", "category", "memberOf", "type", "deprecated", "exactMatch", "depth", "level 1", "level 1 code", "path", "dct:source", "dct:created", "skos:inScheme", "ex:unknown", "prefLabel@de", "parent's name", "notationType"]  # fmt: skip
SETTINGS = ["", "sections = true", "help_rows = 1", "skip = [3]", 'empty = ["w2x1"]', 'identity = "row"']  # fmt: skip


def converted(folder, rows, recipe, **options):
    """The graph and the texts of what was not used, or None if the table is refused."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    (folder / "t.csv").write_text(text.getvalue())
    if recipe:
        (folder / "r.toml").write_text(recipe)
        options["recipe"] = folder / "r.toml"
    left = []

    def note(converter):
        left.extend(unused.text for unused in converter.unused() if unused.reason)

    try:
        made = api.convert_table(
            folder / "t.csv", folder / "t.nt", base=EX, progress=Progress(), explain=note, **options
        )
    except LodserverError:
        return None
    return made.graph, left


def test_each_filled_cell_is_in_a_triple_or_in_the_list(tmp_path):
    accepted = []

    @SEEDED
    @given(
        st.lists(st.sampled_from(MEANINGS), max_size=4, unique=True),
        st.lists(st.lists(st.booleans(), min_size=5, max_size=5), min_size=2, max_size=5),
        st.sampled_from(SETTINGS),
        st.sampled_from(["skip", "create"]),
    )
    def holds(meanings, filled, setting, missing):
        meanings = ["prefLabel", *meanings]
        rows = [["A title"], [f"h{number}" for number in range(len(meanings))]]
        for row, flags in enumerate(filled):
            rows.append([f"w{row}x{n}" if flags[n] or not n else "" for n in range(len(meanings))])
        columns = "".join(f'h{number} = "{means}"\n' for number, means in enumerate(meanings))
        recipe = (
            f'format = 1\n[[table]]\nmissing = "{missing}"\n{setting}\n[table.columns]\n{columns}'
        )
        result = converted(tmp_path, rows, recipe)
        event("refused" if result is None else "converted")
        if result:
            accepted.append(1)
            triples = (tmp_path / "t.nt").read_text()
            stated = set(re.findall(r"w\dx\d", triples))
            cells = {cell for row in rows[2:] for cell in row if cell}
            listed = set(result[1])
            assert cells - stated <= listed, (recipe, rows)
            assert ("A title" in listed) != ('"A title"' in triples)  # It may head a section.
            assert not listed & set(re.findall(r'"(w\dx\d)"', triples)), (recipe, rows)

    holds()
    assert len(accepted) > 80


def test_adding_rows_never_changes_an_iri(tmp_path):
    accepted = []
    row = st.tuples(st.sampled_from(["Garden", "House", "Bed"]), st.sampled_from(["Bed", "bed", "Oak", "Garden", "C", "C++", "Saw", "Elm"]))  # fmt: skip

    @SEEDED
    @given(
        st.lists(row, min_size=1, max_size=5),
        st.lists(st.tuples(st.integers(0, 5), row), min_size=1, max_size=2),
        st.sampled_from([None, "path", "label"]),
    )
    def holds(rows, added, identity):
        header = ("level 1", "level 2", "definition")
        rows = [(*cells, f"row {number}") for number, cells in enumerate(rows)]
        recipe = f'format = 1\n[[table]]\nidentity = "{identity}"\n[table.columns]\n'
        recipe += "".join(f'"{name}" = "{name}"\n' for name in header)
        saved = tmp_path / "saved.toml"
        before = converted(tmp_path, [header, *rows], identity and recipe, save_recipe=saved)
        for position, cells in added:
            rows.insert(position, (*cells, ""))
        after = converted(tmp_path, [header, *rows], saved.read_text())
        if before and after:
            accepted.append(1)
            assert iris_of_rows(after[0]) == iris_of_rows(before[0]) != {}
            assert before[0].keys() <= after[0].keys()

    holds()
    assert len(accepted) > 60


def iris_of_rows(graph):
    return {
        note.value: iri
        for iri, about in graph.items()
        for note in about.get(str(SKOS.definition), ())
        if isinstance(note, Literal)
    }
