"""What the tests of `convert table` share."""

import pyoxigraph
import rdflib
from click.testing import CliRunner
from rdflib.namespace import SKOS

from lodserver.cli.main import main
from tests.support import EX, run

V = rdflib.Namespace(EX)
OWN = rdflib.Namespace(EX + "schema/")


def attempt(folder, content, *options, name="terms.csv", status=0):
    path = folder / name
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    output = folder / "out.ttl"
    recipe = folder / "saved.toml"
    recipe.unlink(missing_ok=True)
    arguments = ["--base", EX, "-o", output, "--save-recipe", recipe, *options]
    result = run("convert", "table", path, *arguments, status=status)
    if not status:
        assert_recipe_gives_the_same(path, recipe, output)
    return result


def assert_recipe_gives_the_same(path, recipe, output):
    """The saved recipe says all that was guessed and all that the options said."""
    again = output.with_name("again.ttl")
    run("convert", "table", path, "--recipe", recipe, "-o", again)
    assert again.read_bytes() == output.read_bytes(), recipe.read_text()


def converted(folder, content, *options, name="terms.csv"):
    """The graph, which must have been made without a warning."""
    assert attempt(folder, content, *options, name=name).stderr == ""
    return written(folder)


def written(folder):
    return rdflib.Graph().parse(folder / "out.ttl")


def texts(graph, subject, predicate):
    return sorted(
        f"{v}@{v.language}" if v.language else str(v) for v in graph.objects(subject, predicate)
    )


def pairs(graph, predicate=SKOS.broader):
    return sorted(
        (s.removeprefix(EX), o.removeprefix(EX)) for s, o in graph.subject_objects(predicate)
    )


def assert_rdf_or_message(tmp_path_factory, text):
    output = tmp_path_factory.getbasetemp() / "fuzzed.ttl"
    arguments = ["convert", "table", "-", "--base", EX, "-o", str(output)]
    result = CliRunner().invoke(main, arguments, text.encode(), catch_exceptions=False)
    if result.exit_code:
        assert result.exit_code == 1
        assert "Error: standard input" in result.stderr
    else:
        assert list(pyoxigraph.parse(path=output))
        graph = rdflib.Graph().parse(output)
        assert pairs(graph, SKOS.inScheme)
        inside = [pair for pair in pairs(graph) if (V[pair[1]], SKOS.inScheme, None) in graph]
        assert {(b, a) for a, b in inside} <= set(pairs(graph, SKOS.narrower))
