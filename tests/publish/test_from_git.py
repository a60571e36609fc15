"""`publish --from-git`"""

from markdown_it import MarkdownIt

from tests.publish.repositories import commit, git
from tests.support import EX, client_of, listed, run

START = f"""@prefix : <{EX}> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix dct: <http://purl.org/dc/terms/> .
"""
RECIPE = (
    f'format = 1\nbase = "{EX}"\n[[table]]\n[table.columns]\nNr = "id"\nWort = "prefLabel@de"\n'
)


def terms(count, header=""):
    concepts = [
        f':c{n} a skos:Concept ; skos:prefLabel "Term {n}"@en .\n' for n in range(10 + count)
    ]
    return f"{START}: a skos:ConceptScheme {header} .\n{''.join(concepts)}"


def published(tmp_path, path, kind, *options, status=0):
    arguments = [tmp_path / "repo" / path, "--from-git", kind, "--site", tmp_path / "site"]
    return run("publish", *arguments, *options, status=status)


def releases(tmp_path):
    return [row[1:3] for row in listed(tmp_path / "site")]


def test_tags_through_renames_and_past_a_broken_state(tmp_path):
    repo = tmp_path / "repo"
    commit(repo, "2020-01-01", {"old.ttl": terms(0)}, "v1.0")
    commit(repo, "2020-02-01", {"README": "Words"}, "v1.1")
    commit(repo, "2020-03-01", {"old.ttl": terms(1) + ":a :b"}, "v1.2")
    commit(repo, "2020-04-01", {"old.ttl": None, "src/new.ttl": terms(2)})
    git(repo, "tag", "-a", "-m", "Release", "release/v1.10", day="2020-05-05")
    commit(repo, "2020-06-01", {"src/new.ttl": terms(3)})
    warnings = published(tmp_path, "src/new.ttl", "tags").stderr
    assert "Passed over v1.2, which cannot be read: v1.2:src/new.ttl, line" in warnings
    assert releases(tmp_path) == [("1.0", "2020-01-01"), ("1.10", "2020-05-05")]
    git(repo, "tag", "v2")
    run("withdraw", "1.0", "--site", tmp_path / "site")
    published(tmp_path, "src", "tags")
    assert [row[3] for row in listed(tmp_path / "site")] == ["published", "latest", "withdrawn"]
    commit(repo, "2020-07-01", {"src/new.ttl": "broken"}, "v3")
    assert "v3:src/new.ttl" in published(tmp_path, "src", "tags", status=1).stderr


def test_the_datas_version_and_date_count_where_they_are_new(tmp_path):
    header = '; owl:versionInfo "%s" ; dct:modified "%s"'
    states = [("7.0", "2019-12-24"), ("7.0", "2019-12-24"), ("8.0", "2020-02-20")]
    for number, stated in enumerate(states, 1):
        files = {"a.ttl": terms(number, header % stated)}
        commit(tmp_path / "repo", f"2020-0{number}-01", files, f"v{number}")
    published(tmp_path, "a.ttl", "tags")
    assert releases(tmp_path) == [("7.0", "2019-12-24"), ("2", "2020-02-01"), ("8.0", "2020-02-20")]
    assert published(tmp_path, "a.ttl", "tags").stdout.count("unchanged") == 3


def test_commits_are_named_by_their_day_and_a_table_gets_its_first_recipe(tmp_path):
    repo = tmp_path / "repo"
    commit(repo, "2020-01-01", {"t.csv": "Nr,Wort\n1,Eiche\n"})
    commit(repo, "2020-01-01", {"t.csv": "Nr,Wort\n1,Eiche\n2,Ulme\n"})
    commit(repo, "2020-01-02", {"t.recipe.toml": RECIPE})
    commit(repo, "2020-01-03", {"t.csv": "Nr,Wort\n1,Eiche\n"})
    assert "Passed over" not in published(tmp_path, "", "commits").stderr
    assert [version for version, _ in releases(tmp_path)] == [
        "2020-01-01",
        "2020-01-01.2",
        "2020-01-03",
    ]
    assert (
        '"Ulme"@de' in client_of(tmp_path / "site").get("/v/version/2020-01-01.2/2/about.ttl").text
    )


def test_what_has_no_history_is_refused_with_the_way_out(tmp_path):
    commit(tmp_path / "whole", "2020-01-01", {"a.ttl": terms(0)})
    commit(tmp_path / "whole", "2020-01-02", {"a.ttl": terms(1)})
    git(tmp_path, "clone", "--depth", "1", f"file://{tmp_path}/whole", "repo")
    assert "--unshallow" in published(tmp_path, "a.ttl", "commits", status=1).stderr
    git(tmp_path / "repo", "fetch", "--unshallow")
    assert "has no tags" in published(tmp_path, "a.ttl", "tags", status=1).stderr
    assert "Leave out" in published(tmp_path, "a.ttl", "tags", "--version", "1", status=2).stderr


def test_labels_stay_text_in_markdown(tmp_path):
    label = "<img src=x> [a](b) *c* `d` @someone"
    (tmp_path / "a.ttl").write_text(terms(1))
    (tmp_path / "b.ttl").write_text(
        terms(0) + f':x a skos:Concept ; skos:prefLabel "{label}" , "B" .'
    )
    changes = run("diff", tmp_path / "a.ttl", tmp_path / "b.ttl", "--format", "markdown").stdout
    findings = run("check", tmp_path / "b.ttl", "--format", "markdown", status=1).stdout
    assert changes.index("Deleted: 1") < changes.index("Added: 1") and "Errors: 1." in findings
    for report in (changes, findings):
        html = MarkdownIt().render(report)
        assert "&lt;img src=x&gt; [a](b) *c* `d` @\u200bsomeone" in html and "<img" not in html
