from functools import cache
from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.plurals import get_plural
from babel.messages.pofile import read_po

from tests.support import ROOT

CATALOGUES = sorted((ROOT / "lodserver/web/translations").glob("*.po"))
SOURCES = [("**.py", "python"), ("**/templates/*", "jinja2")]
KEYWORDS = {"_": None, "gettext": None, "later": None, "ngettext": (1, 2)}


@cache
def messages():
    return {found[2] for found in extract_from_dir(ROOT / "lodserver", SOURCES, keywords=KEYWORDS)}


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def test_the_interface_has_these_languages():
    expected = "ar de es fi fr it nb nl pl pt ru sv zh-Hans"
    assert " ".join(path.stem for path in CATALOGUES) == expected


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.stem)
def test_a_translation_has_exactly_the_messages_in_use(path):
    with path.open("rb") as stream:
        catalogue = read_po(stream)
    assert "Model-translated" in catalogue.header_comment
    assert catalogue.num_plurals == get_plural(catalogue.locale).num_plurals
    translated = {message.id: message.string for message in catalogue if message.id}
    assert translated.keys() == messages()
    for message, translation in translated.items():
        is_plural = isinstance(message, tuple)
        expected = placeholders(message[0] if is_plural else message)
        for form in translation if is_plural else [translation]:
            assert form and placeholders(form) == expected, message
