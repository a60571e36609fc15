"""Turning the results of a validation into findings, with the messages that the shapes give."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from lodserver.quality.findings import ERROR, SHAPE, WARNING, Finding, Translation
from lodserver.quality.shapes.alternatives import OR, SELF_PATH
from lodserver.quality.shapes.describing import demand_of, path_of
from lodserver.quality.shapes.reading import Shapes
from lodserver.quality.shapes.results import Report, Result, Solution
from lodserver.rdf.languages import best
from lodserver.rdf.namespaces import SHACL, split_iri
from lodserver.rdf.terms import Literal, Term, is_blank, list_cells, literals, nodes, text_of

Messages = dict[str, str]  # By language.

_VARIABLE = re.compile(r"\{[?$](\w+)\}")
_NUMBER_IN_BRACKETS = re.compile(r"\[(\d+)\]")
_VALIDATORS = SHACL.terms("validator nodeValidator propertyValidator")


def findings_in(report: Report, shapes: Shapes) -> list[Finding]:
    """The findings for a report, each once, in an order that is the same in every run."""
    wording = _Wording(report, shapes)
    findings: set[Finding] = set()
    for result in report.results:
        findings.update(wording.findings(result))
    return sorted(findings, key=repr)


class _Wording:
    def __init__(self, report: Report, shapes: Shapes) -> None:
        self._report = report
        self._shapes = shapes
        # Thousands of results share a few shapes.
        self._messages = cache(self._find_messages)
        self._check = cache(self._name_check)

    def findings(self, result: Result) -> Iterator[Finding]:
        """Usually one. A query may give several rows, and an sh:node fail for several reasons."""
        if result.details and not self._own_messages(result.shape):
            for detail in result.details:
                yield from self.findings(replace(detail, severity=result.severity))
            return
        check = self._check(result.shape)
        severity = ERROR if result.severity == SHACL.Violation else WARNING
        messages = self._messages(result.shape, result.component, result.constraint)
        for variables in self._variables(result):
            sentence = _Sentence(self._shapes, result, variables)
            worded = {language: sentence.word(text) for language, text in messages.items()}
            english = worded[best("en", worded, "en")]
            translations: list[Translation] = []
            if any(language not in ("", "en") for language in worded):
                translations = [Translation(*pair) for pair in sorted(worded.items())]
            yield Finding(check, severity, english, tuple(sentence.implicated), tuple(translations))

    def _name_check(self, shape: str) -> str:
        """Such as "shape:ConceptShape (skos:prefLabel)". Findings are grouped by it."""
        name = SHAPE + self._shapes.name_of(shape)
        path = path_of(self._shapes, shape)
        return f"{name} ({path})" if path else name

    def _find_messages(self, shape: str, component: str, constraint: str) -> Messages:
        """The most particular messages that the shapes' author wrote, or else one of ours."""
        validators = nodes(self._shapes.graph.get(component, {}), *_VALIDATORS)
        for node in (constraint, shape, *validators, component):
            messages = self._own_messages(node)
            if messages:
                return messages
        if component == SHACL.OrConstraintComponent:
            messages = self._messages_of_alternatives(shape)
            if messages:
                return messages
        demand = demand_of(self._shapes, shape, component)
        around = self._messages_around(shape)
        if around:
            return {language: f"{demand} {text}" for language, text in around.items()}
        return {"en": demand}

    def _own_messages(self, node: str) -> Messages:
        messages: Messages = {}
        for message in literals(self._shapes.graph.get(node, {}), SHACL.message):
            earlier = messages.get(message.language, "")
            messages[message.language] = f"{earlier} {message.value}".strip()
        return messages

    def _messages_of_alternatives(self, shape: str) -> Messages:
        """The messages of all that would each have satisfied the shape's sh:or, in a row."""
        lists = self._shapes.graph[shape][OR]
        if len(lists) > 1:
            return {}
        each = []
        for _, alternative in list_cells(lists[0], self._shapes.graph) or ():
            each.append(self._own_messages(text_of(alternative)))
        if not all(each):
            return {}
        joined = {}
        for language in sorted(set().union(*each)):
            texts = [messages[best(language, messages, "en")] for messages in each]
            joined[language] = " / ".join(dict.fromkeys(texts))
        return joined

    def _messages_around(self, shape: str) -> Messages:
        """Those of the one shape whose sh:property this is, where authors often put them."""
        holders = []
        for node, properties in self._shapes.graph.items():
            if shape in nodes(properties, SHACL.property):
                holders.append(node)
        return self._own_messages(holders[0]) if len(holders) == 1 else {}

    def _variables(self, result: Result) -> list[Solution]:
        """What {?name} stands for in the message, for each row that led to the result."""
        given: Solution = {"this": result.focus, **self._parameters(result)}
        if result.value is not None:
            given["value"] = result.value
        if result.path:
            given["path"] = result.path
        rows = []
        for row in self._report.solutions.get((result.constraint, result.focus), ()):
            same_value = row.get("value", result.value) == result.value
            if same_value and text_of(row.get("path", result.path)) == result.path:
                rows.append(given | row)
        return rows or [given]

    def _parameters(self, result: Result) -> Solution:
        """What the shape gives to a kind of constraint that the shapes define themselves."""
        graph = self._shapes.graph
        parameters: Solution = {}
        for parameter in nodes(graph.get(result.component, {}), SHACL.parameter):
            for predicate in nodes(graph.get(parameter, {}), SHACL.path):
                for value in graph[result.shape].get(predicate, ()):
                    parameters[split_iri(predicate)[1]] = value
        return parameters


class _Sentence:
    """Words one result in any language. `implicated` gathers the terms that [1], [2], … mean."""

    def __init__(self, shapes: Shapes, result: Result, variables: Solution) -> None:
        self.implicated: list[Term] = [result.owner or result.focus]
        self._shapes = shapes
        self._result = result
        self._variables = variables

    def word(self, message: str) -> str:
        """Such as "[1], skos:broader [2]: This must be a concept."."""
        named = _VARIABLE.findall(message)
        place = self._place(named)
        # The author's "[1]" would be taken for the focus.
        text = _NUMBER_IN_BRACKETS.sub(r"(\1)", message)
        text = _VARIABLE.sub(self._filled_in, text)
        return f"{place}: {text}" if place else text

    def _place(self, named: list[str]) -> str:
        """The focus, property and value, as far as the message does not name them itself."""
        result = self._result
        if "this" in named and not result.owner:
            return ""
        place = ", ".join(["[1]", *map(self._shapes.short, result.way_from_owner)])
        path = self._path()
        if path and "path" not in named:
            place += f", {path}"
        elif self._shows_value(named):
            place += ","
        if result.value is not None and self._shows_value(named):
            place += f" {self._number(result.value)}"
        return place

    def _path(self) -> str:
        if self._result.path:
            return self._shapes.short(self._result.path)
        return path_of(self._shapes, self._result.shape)

    def _shows_value(self, named: list[str]) -> bool:
        value = self._result.value
        if value is None or is_blank(value) or "value" in named:
            return False
        if value != self._result.focus:
            return True
        # For a shape without a path of its own, the value is always the focus itself.
        paths = self._shapes.graph[self._result.shape].get(SHACL.path, [SELF_PATH])
        return paths != [SELF_PATH]

    def _filled_in(self, match: re.Match[str]) -> str:
        name = match[1]
        if name not in self._variables:
            return match[0]
        term = self._variables[name]
        if name == "path" and isinstance(term, str) and term == self._shape_path():
            return self._shapes.short(term)
        if isinstance(term, Literal) and _is_plain_word(term, match):
            return _NUMBER_IN_BRACKETS.sub(r"(\1)", term.value)
        return self._number(term)

    def _shape_path(self) -> Term:
        return self._shapes.graph[self._result.shape].get(SHACL.path, [""])[0]

    def _number(self, term: Term) -> str:
        if term not in self.implicated:
            self.implicated.append(term)
        return f"[{self.implicated.index(term) + 1}]"


def _is_plain_word(literal: Literal, place: re.Match[str]) -> bool:
    """Whether to leave out our quotation marks: it is a number or date, or the author set some."""
    return bool(literal.datatype) or place.string[: place.start()].endswith(("'", '"'))
