"""`convert table` by a recipe, and the commands that find one beside a file."""

import csv
import gzip
import io
import tomllib
import zipfile

import pytest
import rdflib
from rdflib.namespace import DCTERMS, RDF, SKOS, XSD

from tests.convert.tables import V, pairs, texts, written
from tests.support import EX, INPUTS, ROOT, client_of, run, shared

START = f'format = 1\nbase = "{EX}"\n[[table]]\n'
PLANTS = "Id,Name,Parent,Remarks\n1,Plants,,check\n2,Trees,1,\n"
PLANTS_RECIPE = (
    '[table.columns]\nId = "id"\nName = "prefLabel@en"\nParent = "broader"\nRemarks = "ignore"\n'
)


def small(name):
    return (INPUTS / "recipes" / name).read_text()


def by_recipe(folder, table, recipe, *options, status=0):
    (folder / "terms.csv").write_text(table)
    (folder / "terms.recipe.toml").write_text(recipe if "format" in recipe else START + recipe)
    return convert(folder, folder / "terms.csv", *options, status=status)


def convert(folder, file, *options, status=0):
    files = ["-o", folder / "out.ttl", "--unused", folder / "unused.csv"]
    return run("convert", "table", file, *files, *options, status=status)


def unused(folder):
    with (folder / "unused.csv").open(encoding="utf-8-sig", newline="") as stream:
        return [
            (f"{r['column']}{r['row']}", r["text"], r["reason"]) for r in csv.DictReader(stream)
        ]


def tree(folder):
    """Each link as `child<parent`, by the labels."""
    graph = written(folder)
    links = graph.subject_objects(SKOS.broader)
    return sorted("<".join(str(graph.value(end, SKOS.prefLabel)) for end in link) for link in links)


def concepts(folder):
    return {iri.removeprefix(EX) for iri in written(folder).subjects(RDF.type, SKOS.Concept)}


@pytest.mark.parametrize(
    ("name", "count", "top"),
    [
        ("dfg-fachsystematik.xlsx", 281, 4),
        ("sound-taxonomy.xlsx", 370, 18),
        ("coin-taxonomy.xlsx", 970, 12),
        ("glossary-ja.xlsx", 8, 3),
        ("dac-codelists.xls", 528, 232),
        ("eo-glossary.ods", 864, 864),
        ("tesauro-desinformacao.csv", 167, 65),
    ],
)
def test_real_files_by_their_recipes(tmp_path, name, count, top):
    result = real(tmp_path, name)
    assert f"{count} concepts, {top} at the top" in result.stdout
    assert len(concepts(tmp_path)) == count and result.stderr == ""


def real(folder, name):
    recipe = ROOT / "tests/convert/recipes" / f"{name.partition('.')[0]}.recipe.toml"
    return convert(folder, shared(f"data/hard-tables/{name}"), "--recipe", recipe)


def test_broken_references_of_a_real_file_are_skipped_and_listed(tmp_path):
    real(tmp_path, "silknow-es.csv")
    with shared("data/hard-tables/silknow-es.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.reader(stream))[1:]
    ids = {row[0].strip() for row in rows} - {""}
    assert concepts(tmp_path) == ids
    parents = {(row[0], row[9].strip()) for row in rows if row[0] and row[9].strip().isdigit()}
    assert {pair for pair in parents if pair[1] in ids - {pair[0]}} <= set(pairs(written(tmp_path)))
    listed = {text for _, text, reason in unused(tmp_path) if "no row" in reason}
    assert listed >= {parent for _, parent in parents} - ids != set()


def test_a_child_may_have_its_parents_code(tmp_path):
    (tmp_path / "a.csv").write_text(small("child-with-parents-code.csv"))
    convert(tmp_path, tmp_path / "a.csv", "--base", EX)
    assert tree(tmp_path) == ["Ash<Trees", "Elm<Trees", "Oak<Trees"]


@pytest.mark.parametrize(
    ("name", "recipe", "links"),
    [
        ("homonym-in-two-categories.csv", 'identity = "path"\n[table.columns]\nCategory = "category"\nTerm = "prefLabel"\nDefinition = "definition"', "Bed<Garden Bed<House Chair<House Hedge<Garden"),
        ("levels-right-to-left.csv", '[table.columns]\nNr = "level 3 code"\nFach = "level 3"\nKollegium = {means = "level 2", starts_with = "notation"}\nBereich = {means = "level 1", starts_with = "notation"}', "Forsten<Pflanzen Gartenbau<Pflanzen Gemüsebau<Gartenbau Imkerei<Kleintiere Kleintiere<Tiere Obstbau<Gartenbau Waldbau<Forsten"),
        ("level-codes-in-three-columns.csv", '[table.columns]\nSector = "level 1 code"\nPurpose = "level 2 code"\nDetail = "level 3 code"\nDescription = "prefLabel"', "Forest policy<Forests Garden planning<Garden policy Garden policy<Gardens Garden statistics<Garden policy Training<Gardens"),
        ("relation-rows.csv", '[table.columns]\nID = "ignore"\nTermo = "prefLabel"\nTipo_Relacao = "kind of relation"\nTermo_Relacionado = "other term"\n[table.relations]\nTG = "broader"\nTE = "narrower"\nTR = "related"\nUP = "altLabel"', "Arbustos<Plantas Árvores<Plantas"),
        ("section-rows.csv", 'sections = true\n[table.columns]\nSubcategory = "level 1"\nLabel = "prefLabel"\nDescription = "definition"', "Dripping<Taps Dripping<Weather Pans<Kitchen sounds Raking<Tools Sizzling<Pans Taps<Kitchen sounds Tools<Garden sounds Weather<Garden sounds"),
        ("header-in-the-data.csv", '[table.columns]\nwhere = "ignore"\nproduct = "ignore"\ngiven = "altLabel"\nvariable = "prefLabel"', ""),
    ],
)  # fmt: skip
def test_layouts(tmp_path, name, recipe, links):
    assert by_recipe(tmp_path, small(name), recipe).stderr == ""
    assert " ".join(tree(tmp_path)) == links
    expected = {
        "homonym-in-two-categories.csv": 6,
        "header-in-the-data.csv": 4,
        "section-rows.csv": 10,
    }
    assert name not in expected or len(concepts(tmp_path)) == expected[name]


def test_tables_side_by_side_are_joined_or_each_a_scheme(tmp_path):
    columns = '[table.columns]\n"Item code" = "id"\n"Item name (EN)" = "prefLabel@en"\n"Item name (FR)" = "prefLabel@fr"\n'
    recipe = f'cells = "A1:C"\n%s{columns}[[table]]\ncells = "E1"\n%s{columns}'
    by_recipe(tmp_path, small("side-by-side.csv"), recipe % ("", ""))
    assert {scheme for _, scheme in pairs(written(tmp_path), SKOS.inScheme)} == {""}
    assert len(concepts(tmp_path)) == 8 and unused(tmp_path) == []
    schemes = ('scheme = "trees"\n', 'scheme = "birds"\ntitle = "Birds"\n')
    by_recipe(tmp_path, small("side-by-side.csv").replace("101", "1"), recipe % schemes)
    graph = written(tmp_path)
    assert set(graph.subjects(RDF.type, SKOS.ConceptScheme)) == {V["trees/"], V["birds/"]}
    assert texts(graph, V["birds/1"], SKOS.prefLabel) == ["Robin@en", "Rouge-gorge@fr"]
    assert graph.value(V["trees/1"], SKOS.inScheme) == V["trees/"]
    assert texts(graph, V["birds/"], DCTERMS.title) == ["Birds"]


@pytest.mark.parametrize(
    ("missing", "related", "left"),
    [("skip", ["2", "3"], [("C2", "99", "it refers to what has no row")]), ("create", ["2", "3", "99"], [])],
)  # fmt: skip
def test_a_missing_reference(tmp_path, missing, related, left):
    table = small("one-bad-reference.csv")
    recipe = '[table.columns]\nid = "id"\nterm = "prefLabel"\nrelated = "related"'
    assert "row 2, column C: '99', given" in by_recipe(tmp_path, table, recipe, status=1).stderr
    by_recipe(tmp_path, table, f'missing = "{missing}"\n{recipe}')
    assert [b for a, b in pairs(written(tmp_path), SKOS.related) if a == "1"] == related
    assert unused(tmp_path) == left


def test_an_error_gives_the_row_and_not_the_line(tmp_path):
    (tmp_path / "a.csv").write_text(small("line-is-not-row.csv"))
    refusal = convert(tmp_path, tmp_path / "a.csv", "--base", EX, status=1)
    assert "a.csv, row 3: this row has no term" in refusal.stderr


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["31.01.2024", "45322"], ["2024-01-31", "2024-01-31"]),
        (["1/31/2024", "2/3/2024"], ["2024-01-31", "2024-02-03"]),
        (["31/1/2024", "2/3/2024"], ["2024-01-31", "2024-03-02"]),
        (["3rd February 2024", '"Feb 3, 2024"'], ["2024-02-03", "2024-02-03"]),
        (["3. März 2024", "2024/3/4"], ["2024-03-03", "2024-03-04"]),
    ],
)
def test_dates_as_people_type_them(tmp_path, cells, days):
    (tmp_path / "a.csv").write_text("id,term,created\n1,Oak,{}\n2,Ash,{}\n".format(*cells))
    convert(tmp_path, tmp_path / "a.csv", "--base", EX, "--lang", "de")
    found = [written(tmp_path).value(V[name], DCTERMS.created) for name in "12"]
    assert found == [rdflib.Literal(day, datatype=XSD.date) for day in days]


def test_a_date_that_could_be_two_needs_its_format(tmp_path):
    recipe = '[table.columns]\nterm = "prefLabel"\nmade = {means = "dct:created"%s}'
    assert "no clear date" in by_recipe(tmp_path, "term,made\nOak,2/3/24", recipe % "").stderr
    by_recipe(tmp_path, "term,made\nOak,2/3/24", recipe % ', date = "MM/DD/YY"')
    assert texts(written(tmp_path), V.oak, DCTERMS.created) == ["2024-02-03"]


def test_words_for_empty_and_rows_to_skip(tmp_path):
    table = "Name,Note\nOak,none\nTotal: 2,\nAsh,tall\nDraft,x\n"
    recipe = (
        'empty = ["none"]\nskip = ["Total*", 5]\n[table.columns]\nName = "prefLabel"\nNote = "note"'
    )
    by_recipe(tmp_path, table, recipe)
    assert concepts(tmp_path) == {"oak", "ash"}
    assert [cell for cell, _, _ in unused(tmp_path)] == ["B2", "A3", "A5", "B5"]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("Id,Name,Parent,Remarks,Colour", "row 1, column E: the column 'Colour' is not in the recipe"),
        ("Id,Title,Parent,Remarks", "'Name' is missing. Is it now called 'Title'?"),
        ("Id,Name,Parent", "the recipe's column 'Remarks' is missing"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("cells", ["A1", "A1:D"])
def test_next_years_file_with_other_columns_stops(tmp_path, header, message, cells):
    recipe = f'cells = "{cells}"\n{PLANTS_RECIPE}'
    assert message in by_recipe(tmp_path, f"{header}\n1,Plants\n", recipe, status=1).stderr


def test_moved_columns_and_added_rows_just_work(tmp_path):
    table = "Edition of 2027\n\nREMARKS,Parent,Name,Id\n,2,Oaks,3\ncheck,,Plants,1\n,1,Trees,2\n"
    assert by_recipe(tmp_path, table, PLANTS_RECIPE).stderr == ""
    assert tree(tmp_path) == ["Oaks<Trees", "Trees<Plants"]


def test_with_a_recipe_nothing_is_guessed(tmp_path):
    table = "code,title,UF\nRequired,Required,Optional\n01,Plants,n/a\n01.1,Trees,\n"
    recipe = '[table.columns]\ncode = "notation"\ntitle = "prefLabel"\nUF = "altLabel"'
    assert "Guessed" not in by_recipe(tmp_path, table, recipe).stdout
    assert concepts(tmp_path) == {"Required", "01", "01.1"} and not tree(tmp_path)
    assert texts(written(tmp_path), V["01"], SKOS.altLabel) == ["n/a"]
    by_recipe(tmp_path, table, recipe, "--hierarchy", "codes", "--help-rows", "1", "--lang", "en")
    assert tree(tmp_path) == ["Trees<Plants"]
    assert texts(written(tmp_path), V["01"], SKOS.prefLabel) == ["Plants@en"]


def test_a_new_namesake_never_takes_an_iri_away(tmp_path):
    (tmp_path / "terms.csv").write_text("level 1,level 2\nGarden,Bed\n")
    recipe = tmp_path / "terms.recipe.toml"
    convert(tmp_path, tmp_path / "terms.csv", "--base", EX, "--save-recipe", recipe)
    later = "level 1,level 2\nGarden,Bed\nHouse,Bed\n"
    refusal = by_recipe(tmp_path, later, recipe.read_text(), status=1)
    assert '"bed" = "Garden > Bed"' in refusal.stderr
    by_recipe(tmp_path, later, recipe.read_text() + '[namesakes]\n"bed" = "Garden > Bed"')
    assert ("bed", "garden") in pairs(written(tmp_path)) and len(concepts(tmp_path)) == 4


@pytest.mark.parametrize(
    "table", ["Oak,Plants\nAsh,Plants\n", "term,BT,Colour\nOak,Plnts,red\nAsh,,\n"]
)
def test_the_recipe_is_saved_though_the_table_is_refused(tmp_path, table):
    (tmp_path / "a.csv").write_text(table)
    (tmp_path / "r.toml").write_text("# mine")
    options = ["--save-recipe", tmp_path / "r.toml", "--lang", "en", "--base", EX]
    convert(tmp_path, tmp_path / "a.csv", *options, status=1)
    text = (tmp_path / "r.toml").read_text()
    recipe = tomllib.loads(text)
    assert (recipe["format"], recipe["language"], recipe["base"]) == (1, "en", EX)
    assert list(recipe["table"][0]["columns"]) == table.split("\n")[0].split(",")
    assert '"ignore"  # UNSURE: its meaning is unknown' in text
    assert (tmp_path / "r.toml.old").read_text() == "# mine"


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ("format = 2", "later lodserver"),
        ("format = 1", "describes no table"),
        ("format = 1\nbase = 'x'\n[[table]]", "must be a full IRI"),
        ("cels = 'A1'", "Did you mean 'cells'?"),
        ("cells = 'A0'", "no range of cells"),
        ("identity = 'name'", 'must be one of "id"'),
        ("skip = 3", "must be a list"),
        ("[table.columns]\nMy name = 'id'", "this is not TOML"),
        ("[table.columns]\nName = 'preflable'", "Did you mean 'prefLabel'?"),
        ("[table.columns]\nName = {language = 'en'}", "needs a meaning"),
        ("[table.columns]\nName = {means = 'dct:created', date = 'soon'}", "DD.MM.YYYY"),
        (f"identity = 'label'\n{PLANTS_RECIPE}", "contradicts"),
    ],
)
def test_a_faulty_recipe_is_refused_by_name(tmp_path, recipe, message):
    errors = by_recipe(tmp_path, PLANTS, recipe, status=1).stderr
    assert "terms.recipe.toml" in errors and message in errors


@pytest.mark.parametrize(
    "options",
    [
        ("--column", "Name=prefLabel", "--column", "name=id"),
        ("--hierarchy", "codes", "--column", "Parent=broader"),
        ("--hierarchy", "none", "--column", "Name=level 1"),
        ("--prefix", "a=http://a.example/", "--prefix", "a=http://b.example/"),
    ],
)
def test_options_that_contradict_each_other(tmp_path, options):
    assert "contradict" in by_recipe(tmp_path, PLANTS, PLANTS_RECIPE, *options, status=2).stderr


def test_the_command_shows_its_reading(tmp_path):
    result = by_recipe(tmp_path, PLANTS, PLANTS_RECIPE)
    shown = " ".join(result.stdout.split())
    assert result.stderr == ""
    assert "B Name prefLabel@en Plants" in shown and "The top of the tree Plants Trees" in shown
    assert f"One concept: {EX}2 prefLabel Trees (en) broader Plants" in shown
    assert "1, since its column is ignored D2 'check'" in shown


def test_each_table_in_a_folder_is_published_by_its_recipe_and_archived_with_it(tmp_path):
    folder = tmp_path / "terms"
    folder.mkdir()
    (folder / "plants.csv.gz").write_bytes(gzip.compress(PLANTS.encode()))
    (folder / "plants.recipe.toml").write_text(START + PLANTS_RECIPE, encoding="utf-16")
    (folder / "tools.csv").write_text(PLANTS.replace("Trees", "Saws"))
    (folder / "tools.recipe.toml").write_text(START.replace("/v/", "/tools/") + PLANTS_RECIPE)
    (folder / "budget.csv").write_text("year,sum\n")
    result = run("publish", folder, "--site", tmp_path / "site")
    assert "left out budget.csv," in result.stderr
    client = client_of(tmp_path / "site")
    assert "Saws" in client.get("/tools/2", follow_redirects=True).text
    assert "Trees" in client.get("/v/2", follow_redirects=True).text
    archived = {path.name for path in (tmp_path / "site").rglob("files/*")}
    assert archived == {path.name for path in folder.iterdir()} - {"budget.csv"}
    refusal = run("check", folder / "tools.csv", "--namespace", EX, status=2)
    assert "contradicts the base" in refusal.stderr


def test_a_zip_file_brings_its_recipe(tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a/terms.csv", PLANTS)
        archive.writestr("a/terms.recipe.toml", START + PLANTS_RECIPE)
    (tmp_path / "all.zip").write_bytes(packed.getvalue())
    assert convert(tmp_path, tmp_path / "all.zip").stderr == ""
    assert texts(written(tmp_path), V["2"], SKOS.prefLabel) == ["Trees@en"]


def test_the_tree_keeps_to_one_language(tmp_path):
    table = tmp_path / "terms.csv"
    table.write_text("id,term@en,term@de\n1,Trees,Bäume\n2,Bushes,Sträucher\n", "utf-8")
    output = run(
        "convert", "table", table, "--base", "https://e.org/", "-o", tmp_path / "t.ttl"
    ).output
    assert "The top of the tree\n  Bushes\n  Trees\n" in output
