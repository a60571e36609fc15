from functools import cache

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.plurals import get_plural
from babel.messages.pofile import read_po
from jinja2 import DictLoader

from lodserver.web.pages.i18n import placeholders, standard_interface
from lodserver.web.pages.templating import template_environment
from tests.support import ROOT

CATALOGUES = sorted((ROOT / "lodserver/web/translations").glob("*.po"))
SOURCES = [("**.py", "python"), ("**/templates/*", "jinja2")]
KEYWORDS = {"_": None, "gettext": None, "later": None, "ngettext": (1, 2)}


@cache
def messages(with_workbench):
    """The messages that Babel's extractors find in the code and in the templates."""
    found = extract_from_dir(ROOT / "lodserver", SOURCES, keywords=KEYWORDS)
    return {message for file, _, message, *_ in found if with_workbench or "workbench/" not in file}


def in_german(source, **values):
    """What a site's own template comes out as."""
    templates = template_environment(standard_interface("de"), DictLoader({"own.html": source}))
    return templates.get_template("own.html").render(values)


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
    assert translated.keys() == messages(with_workbench=path.stem == "de")
    for message, translation in translated.items():
        english, forms = message, [translation]
        if isinstance(message, tuple):
            english, forms = message[0], translation
        for form in forms:
            assert form and placeholders(form) == placeholders(english), message


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ('{{ _("Search") }}', "Suchen"),
        ("{{_('Search')|upper}}", "SUCHEN"),
        ("{% trans %}Search{% endtrans %}", "Suchen"),
        ('{{ _("100% <b>") }}', "100% &lt;b&gt;"),
        ('{{ _("Page {number}").format(number="<i>") }}', "Seite &lt;i&gt;"),
        ('{{ ngettext("{n} <", "{n} >", 2).format(n="&") }}', "&amp; &gt;"),
        ('{% raw %}{{ _("Search") }}{% endraw %}', '{{ _("Search") }}'),
    ],
)
def test_a_template_is_translated_and_escaped(source, expected):
    assert in_german(source) == expected


def test_a_template_loses_its_indentation_but_a_value_does_not():
    source = "<p>\n  {% if text %}\n    {# why #}\n    <b>a</b> {{ text }} b\n  {% endif %} c\n</p>"
    assert in_german(source, text="x\n  y") == "<p>\n<b>a</b> x\n  y b\n c\n</p>"
