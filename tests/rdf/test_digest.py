"""Archives hold the fingerprints of releases, so the way to work one out may never change."""

from lodserver.rdf.digest import content_digest
from lodserver.rdf.terms import Literal


def test_a_fingerprint_is_the_one_that_version_0_2_gave():
    text = "".join(map(chr, range(0x300))) + "\u2028\U0001f600"
    graph = {
        "_:b": {"urn:p": [Literal(text, "en")]},
        "urn:s": {"urn:p": [Literal(text), "_:b", "urn:o"]},
    }
    expected = "4b62ceea1b3310750e066494fa2746024b2ef7b2d3037d0d494d6d9b9a22b278"
    assert content_digest(graph) == expected
