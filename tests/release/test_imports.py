"""No modules of the package import each other, not even inside a function or only for type hints."""

import grimp
import networkx


def circles_in(package):
    modules = grimp.build_graph(package, cache_dir=None)
    imports = networkx.DiGraph()
    for importer in modules.modules:
        for imported in modules.find_modules_directly_imported_by(importer):
            # Grimp takes `from .. import _core` for an import of the whole package.
            if imported != package:
                imports.add_edge(importer, imported)
    return sorted(sorted(part) for part in networkx.strongly_connected_components(imports) if len(part) > 1)


def test_no_modules_import_each_other():
    assert circles_in("spot_minviol") == []


def test_late_imports_and_type_hints_count(tmp_path, monkeypatch):
    package = tmp_path / "tangled"
    package.mkdir()
    (package / "__init__.py").write_text("")
    (package / "late.py").write_text("def f():\n    from .hinted import g\n")
    (package / "hinted.py").write_text("import typing\nif typing.TYPE_CHECKING:\n    from .late import f\n")
    (package / "user.py").write_text("from .late import f\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert circles_in("tangled") == [["tangled.hinted", "tangled.late"]]
