"""The figures in docs/align.md."""

from collections import defaultdict

import pyoxigraph as ox
import rdflib

from tests.support import ROOT, run, shared

# No change of the rules may fall below either.
FEWEST_FOUND = 1234
LOWEST_SHARE_RIGHT = 0.9449


def labels(path, predicate):
    return [
        (quad.subject.value, (quad.object.language, quad.object.value.lower()))
        for quad in ox.parse(path=path)
        if quad.predicate.value == str(predicate)
    ]


def plain_matching(source, target):
    """The one target that all languages with a match agree on."""
    named, candidates = defaultdict(set), defaultdict(list)
    for iri, label in labels(target, rdflib.RDFS.label):
        named[label].add(iri)
    for concept, label in labels(source, rdflib.SKOS.prefLabel):
        if label in named:
            candidates[concept].append(named[label])
    agreed = {concept: set.intersection(*found) for concept, found in candidates.items()}
    return {(concept, *targets) for concept, targets in agreed.items() if len(targets) == 1}


def score(proposed, known):
    """The known links found, and the proposals for concepts that have a known link."""
    linked = {concept for concept, _ in known}
    return len(proposed & known), sum(concept in linked for concept, _ in proposed)


def test_align_finds_more_known_links_than_plain_matching_and_is_right_as_often(tmp_path):
    source, data = shared("data/stw/stw-9.18.ttl"), shared("data/stw-mappings")
    target, output = data / "wikidata-labels.nt", tmp_path / "links.ttl"
    lines = (data / "stw-wikidata-existing-links.tsv").read_text().splitlines()
    known = {tuple(line.split()) for line in lines}
    run("align", source, target, "-o", output)
    proposed = {(str(s), str(o)) for s, _, o in rdflib.Graph().parse(output)}

    plain_found, plain_judged = score(plain_matching(source, target), known)
    found, judged = score(proposed, known)
    assert (len(known), plain_found, plain_judged) == (1586, 1182, 1253)
    assert found > plain_found
    assert found / judged >= plain_found / plain_judged
    assert found >= FEWEST_FOUND
    assert found / judged >= LOWEST_SHARE_RIGHT
    row = f"| {len(proposed):,} | {found:,} | {judged:,} | {found / judged:.1%} |"
    assert row in (ROOT / "docs/align.md").read_text()
