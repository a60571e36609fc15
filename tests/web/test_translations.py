from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

from tests.support import ROOT

SOURCES = [("**.py", "python"), ("**/templates/*", "jinja2")]
KEYWORDS = {"_": None, "gettext": None, "later": None}


def messages():
    return {found[2] for found in extract_from_dir(ROOT / "lodserver", SOURCES, keywords=KEYWORDS)}


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


@pytest.mark.parametrize("path", sorted((ROOT / "lodserver/web/translations").glob("*.po")))
def test_a_translation_has_exactly_the_messages_in_use(path):
    with path.open("rb") as stream:
        translated = {message.id: message.string for message in read_po(stream) if message.id}
    assert translated.keys() == messages()
    for message, translation in translated.items():
        assert translation and placeholders(translation) == placeholders(message), message
