"""What keeps the code readable, beyond what the linters check."""

import ast
from collections import Counter

import networkx as nx

from tests.support import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_bytes()
    )
    for path in (ROOT / "station_abm").rglob("*.py")
}


def test_each_class_name_has_one_meaning():
    classes = [node for tree in MODULES.values() for node in tree.body if isinstance(node, ast.ClassDef)]
    names = Counter(node.name.lstrip("_") for node in classes)
    assert len(names) > 300
    assert [name for name, count in names.items() if count > 1] == []


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking, count too."""
    imports = nx.DiGraph()
    for module, tree in MODULES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.module in MODULES:
                for alias in node.names:
                    inner = f"{node.module}.{alias.name}"
                    imports.add_edge(module, inner if inner in MODULES else node.module)
    assert len(imports) > 300
    assert [circle for circle in nx.strongly_connected_components(imports) if len(circle) > 1] == []
