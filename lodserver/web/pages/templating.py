"""The Jinja environment in which templates are filled, for one language of the interface."""

from collections.abc import Iterator, MutableMapping
from typing import Any

from jinja2 import (
    BaseLoader,
    ChoiceLoader,
    Environment,
    PackageLoader,
    PrefixLoader,
    StrictUndefined,
)
from jinja2.ext import Extension, InternationalizationExtension
from jinja2.lexer import Token, TokenStream

from lodserver.web.pages.i18n import Interface

# The tokens of {{ _("Words") }}, as `Token.test` names them.
_FIXED_WORDS = ("variable_begin", "name:_", "lparen", "string", "rparen", "variable_end")


class _WithoutIndentation(Extension):
    """Drops the indentation of templates, which would only fill the cache of pages."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        starts_line = True
        for token in stream:
            if token.type == "data":
                text = _unindented(token.value, starts_line)
                yield Token(token.lineno, token.type, text)
                if text:
                    starts_line = text.endswith("\n")
            else:
                yield token
                # The end of a tag includes the line break that `trim_blocks` takes out.
                starts_line = token.type == "block_end" and token.value.endswith("\n")


def _unindented(text: str, starts_line: bool) -> str:
    first, *others = text.split("\n")
    if starts_line:
        first = first.lstrip(" ")
    return "\n".join([first, *(line.lstrip(" ") for line in others)])


class _FixedWordsTranslated(Extension):
    """Translates {{ _("Words") }} once, as the template is compiled, and not for every page."""

    def filter_stream(self, stream: TokenStream) -> list[Token]:
        gettext: Any = self.environment.globals["gettext"]
        tokens: list[Token] = []
        for token in stream:
            tokens.append(token)
            last = tokens[-len(_FIXED_WORDS) :]
            if _are_fixed_words(last):
                begin, _name, _open, words, _close, end = last
                translated = Token(words.lineno, words.type, gettext(words.value))
                tokens[-len(last) :] = [begin, translated, end]
        return tokens


def _are_fixed_words(tokens: list[Token]) -> bool:
    return len(tokens) == len(_FIXED_WORDS) and all(map(Token.test, tokens, _FIXED_WORDS))


class _Environment(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """A template's globals as a plain dict. Jinja's chain is slow to copy for each page."""
        return {**self.globals, **(d or {})}


def template_environment(interface: Interface, own_loader: BaseLoader | None = None) -> Environment:
    """The templates in the language of `interface`. Those of `own_loader` replace the package's."""
    standard = PackageLoader("lodserver.web")
    loaders = [standard, PrefixLoader({"standard": standard})]
    if own_loader:
        loaders.insert(0, own_loader)
    environment = _Environment(
        loader=ChoiceLoader(loaders),
        extensions=[InternationalizationExtension, _WithoutIndentation, _FixedWordsTranslated],
        autoescape=True,
        trim_blocks=True,
        undefined=StrictUndefined,
        auto_reload=False,
    )
    # In the old style a translation is plain text, so it is escaped after `format` has filled it.
    environment.install_gettext_callables(  # type: ignore[attr-defined]
        interface.gettext, interface.ngettext, newstyle=False
    )
    return environment
