"""The package is what the notebooks export, and the project's settings agree."""

import ast
import configparser
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import srel_nb as sr

ROOT = Path(__file__).parents[1]


def modules(root):
    paths = (root / "srel_nb").rglob("*.py")
    return {str(p.relative_to(root)): p.read_text() for p in paths if p.name != "_modidx.py"}


def test_export_is_current(tmp_path):
    shutil.copytree(ROOT / "nbs", tmp_path / "nbs", ignore=shutil.ignore_patterns(".ipynb_checkpoints"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "srel_nb").mkdir()
    for written_by_hand in ("__init__.py", "__init__.pyi", "_moved.py"):
        shutil.copy(ROOT / "srel_nb" / written_by_hand, tmp_path / "srel_nb")
    environment = {name: value for name, value in os.environ.items() if name != "IN_TEST"}
    subprocess.run(
        [Path(sys.executable).with_name("nbdev-export")], cwd=tmp_path, env=environment, check=True
    )
    exported, committed = modules(tmp_path), modules(ROOT)
    stale = sorted(name for name in exported.keys() | committed if exported.get(name) != committed.get(name))
    assert not stale, "Run `make export`"


def test_there_are_five_chapters():
    assert len(list((ROOT / "nbs" / "papers").glob("*.ipynb"))) == 5


def test_modules_share_no_name_with_an_underscore():
    shared = [
        f"{path}: {name.name}"
        for path, source in modules(ROOT).items()
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("srel_nb"))
        for name in node.names
        if name.name.startswith("_")
    ]
    assert not shared


def imports_of(path):
    """The files that a module's relative and absolute imports may name, wherever in the module they stand."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (ROOT.joinpath(*name.name.split(".")).with_suffix(".py") for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1] if node.level else ROOT
            source = base.joinpath(*(node.module or "").split("."))
            yield from [source.with_suffix(".py"), *(source / f"{name.name}.py" for name in node.names)]


def test_a_notebook_imports_only_earlier_siblings():
    notebook_of = {
        ROOT / name: Path(found[1])
        for name, source in modules(ROOT).items()
        if (found := re.search(r"File to edit: [./]*(nbs/\S+\.ipynb)", source))
    }
    needs = {
        (notebook, notebook_of[imported])
        for module, notebook in notebook_of.items()
        for imported in imports_of(module)
        if imported in notebook_of and notebook_of[imported].parent == notebook.parent
    }
    assert needs and not [f"{one} imports {other.name}" for one, other in needs if other.name > one.name]


def test_nbdev_2_and_3_settings_agree():
    pyproject = tomllib.loads((ROOT / "pyproject.toml").read_text())
    project, parser = pyproject["project"], configparser.ConfigParser()
    parser.read(ROOT / "settings.ini")
    expected = {
        name: " ".join(value) if isinstance(value, list) else str(value)
        for name, value in pyproject["tool"]["nbdev"].items()
    } | {
        "lib_name": project["name"],
        "description": project["description"],
        "version": sr.__version__,
        "min_python": project["requires-python"].removeprefix(">="),
        "requirements": " ".join(project["dependencies"]),
        "console_scripts": f"srel={project['scripts']['srel']}",
    }
    assert {name: parser["DEFAULT"].get(name) for name in expected} == expected


def test_import_is_light_and_compiles_nothing():
    script = """
import sys
from numba.core import event
with event.install_recorder("numba:compile") as compilations:
    from srel_nb import *
slow = {"arviz", "fastcore", "ipywidgets", "jinja2", "matplotlib", "nbdev", "pandas", "scipy.stats"}
print(len(compilations.buffer), sorted(slow & set(sys.modules)))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout.strip() == "0 []"


def test_help_loads_no_numerical_library_but_numpy():
    script = """
import atexit, sys
from srel_nb.report._start import main
atexit.register(lambda: print(sorted({"numba", "pandas", "scipy"} & set(sys.modules))))
main(["--help"])
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "srel assess" in result.stdout and result.stdout.endswith("[]\n")
