"""Aligning and converting agree on which words are one noun."""

import pytest

from lodserver.convert.dc.spellings import singular_key
from lodserver.link.alignment.inflection import are_inflections


@pytest.mark.parametrize(
    ("singular", "plural", "language", "is_one_noun"),
    [
        ("journal", "journaux", "fr", True),
        ("bateau", "bateaux", "fr", True),
        ("travail", "travaux", "fr", True),
        ("prairie", "prairies", "fr", True),
        ("child", "children", "en", True),
        ("woman", "women", "en", True),
        ("policy", "policies", "en", True),
        ("organ", "organization", "en", False),
        ("tal", "taux", "fr", False),
    ],
)
def test_plurals(singular, plural, language, is_one_noun):
    assert are_inflections([singular], [plural], language) == is_one_noun
    assert (singular_key(singular, language) == singular_key(plural, language)) == is_one_noun
