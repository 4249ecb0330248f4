"""Imports point one way, and each layer keeps to its libraries."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
ENGINE = {"numpy", "shapely", "scipy"}
EDGES = ("routing.read", "routing.export")
SECOND_GDAL = {"pyogrio", "rasterio", "geopandas", "pyproj"}


def imports(package):
    """Each module under a package, with the project's modules and the libraries that it imports."""
    for path in sorted((ROOT / package).rglob("*.py")):
        parts, own, libraries = path.relative_to(ROOT).with_suffix("").parts, set(), set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                libraries |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level:
                base = [*parts[: -node.level], *filter(None, [node.module])]
                own |= {".".join([*base, alias.name]) for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                libraries.add(node.module.split(".")[0])
        yield ".".join(parts), own, libraries - sys.stdlib_module_names


@pytest.mark.parametrize(
    ("package", "allowed"),
    [("calc", []), ("routing", ["calc"]), ("cli", ["calc", "routing"]), ("plugin", ["calc", "routing"])],
)
def test_imports_point_one_way_and_are_relative(package, allowed):
    modules = list(imports(package))
    assert modules
    for module, own, libraries in modules:
        assert {name.split(".")[0] for name in own} <= {package, "__version__", *allowed}, module
        assert "ductrun" not in libraries, module
        assert not libraries & (SECOND_GDAL if package == "plugin" else {"qgis", "osgeo"}), module


def test_the_formulas_and_the_engine_keep_to_their_libraries():
    for module, _, libraries in imports("calc"):
        assert libraries <= {"numpy"}, module
    for module, own, libraries in imports("routing"):
        if not module.startswith(EDGES):
            assert libraries <= ENGINE, module
            assert not [name for name in own if name.startswith(("routing.export", "routing.read.source"))], module


def test_help_and_a_bare_import_load_no_heavy_library():
    code = "import sys, ductrun.cli.main as m; m.make_parser(); print({'numpy', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-P", "-c", code], text=True).strip() == "set()"
