"""The delta from every older release to the latest, however it was worked out."""

import random

import pytest
import rdflib

from lodserver.publish.build import deltas
from tests import parsing
from tests.support import EX, client_of, run, vocabulary

# With a spelling that the store does not keep, and texts that look like the end of a line.
STATEMENTS = [f':c{n} skos:prefLabel "L{n} .\\n"@en .' for n in range(8)]
STATEMENTS += [':c0 :n "007"^^xsd:integer .', ':c1 :n "a\\u2028b" .', ":c2 :n [ :m 1 ] ."]


def stored(client, name):
    response = client.get(
        "/sparql", query_string={"graph": name}, headers={"Accept": "application/n-triples"}
    )
    return {(s, p, o.toPython()) for s, p, o in parsing.parse(response.data, "nt")}


def ground(file):
    triples = parsing.source(file)
    return {(s, p, o.toPython()) for s, p, o in triples if rdflib.BNode not in (type(s), type(o))}


@pytest.mark.parametrize("most_composed", [10**7, 0])
def test_deltas_are_the_differences_of_the_files(tmp_path, monkeypatch, most_composed):
    monkeypatch.setattr(deltas, "_MOST_BYTES_COMPOSED", most_composed)
    chance, site, files = random.Random(5), tmp_path / "site", {}
    for version in "13456":
        files[version] = vocabulary(tmp_path, " ".join(chance.sample(STATEMENTS, 6)), version)
        run("publish", files[version], "--site", site, "--dataset", "voc")
    files["2"] = vocabulary(tmp_path, " ".join(STATEMENTS), "2")
    run("publish", files["2"], "--site", site, "--dataset", "voc")
    run("withdraw", "4", "--site", site)
    client = client_of(site)
    for old, new in ("12", "23", "35", "56", "16", "26", "36"):
        name = f"{EX}version/{old}/delta/{new}"
        assert stored(client, f"{name}/insertions") == ground(files[new]) - ground(files[old])
        assert stored(client, f"{name}/deletions") == ground(files[old]) - ground(files[new])
    run("verify", "--site", site)


def test_a_new_release_is_compared_with_its_neighbour_alone(tmp_path, monkeypatch):
    site = tmp_path / "site"
    files = [vocabulary(tmp_path, " ".join(STATEMENTS[:n]), str(n)) for n in range(1, 6)]
    run("publish", *files[:-1], "--site", site)
    read, opened = [], deltas.indexed_graph

    def noting(generation, release):
        read.append(release.version)
        return opened(generation, release)

    monkeypatch.setattr(deltas, "indexed_graph", noting)
    run("publish", files[-1], "--site", site)
    assert read == ["4", "5"]
