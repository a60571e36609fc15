"""The rules of style that ruff has no check for."""

import ast

from tests.support import ROOT


def test_no_assignment_hides_in_an_expression():
    found = []
    for path in sorted((ROOT / "lodserver").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.NamedExpr):
                found.append(f"{path.relative_to(ROOT)}:{node.lineno}")
    assert found == []
