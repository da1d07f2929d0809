"""nbdev's usual commands leave the README, the built site and the notebooks as they are."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[1]
clean = runpy.run_path(str(ROOT / "docs" / "tools" / "run_notebooks.py"))["clean"]
# Stands in for Quarto, which nbdev would otherwise install. It writes a page where it is told to.
QUARTO = """#!/bin/sh
while [ $# -gt 0 ]; do
  case $1 in
    --output-dir) mkdir -p "$2" && echo rendered > "$2/index.html";;
    -o) echo rendered > "$2";;
  esac
  shift
done
"""


@pytest.fixture
def project(tmp_path):
    """The project's settings, with one notebook, a README and a built site, all known to git."""
    root = tmp_path / "project"
    for folder in ("nbs", "srel_nb", "docs/_build"):
        (root / folder).mkdir(parents=True)
    for name in ("pyproject.toml", ".gitignore", "README.md", "srel_nb/__init__.py"):
        shutil.copy(ROOT / name, root / name)
    (root / "docs/_build/index.html").write_text("the site")
    printed = nbformat.v4.new_output("stream", text="42\n")
    folded = nbformat.v4.new_code_cell("#| code-fold: true\nprint(42)", outputs=[printed])
    clean(notebook := nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Title"), folded]))
    notebook.metadata.kernelspec.display_name = "python3"
    nbformat.write(notebook, root / "nbs/index.ipynb")
    subprocess.run("git init -q && git add .", shell=True, cwd=root, check=True)
    (tmp_path / "quarto").write_text(QUARTO)
    (tmp_path / "quarto").chmod(0o755)
    return root


@pytest.mark.parametrize("command", ["nbdev-prepare", "nbdev-readme", "nbdev-docs --n-workers 0"])
def test_command_changes_nothing(project, command):
    """`nbdev-prepare` includes `nbdev-clean`."""
    environment = {name: value for name, value in os.environ.items() if name != "IN_TEST"}
    environment["PATH"] = os.pathsep.join([str(project.parent), environment["PATH"]])
    program, *flags = command.split()
    subprocess.run(
        [Path(sys.executable).with_name(program), *flags], cwd=project, env=environment, check=True
    )
    changed = ["git", "ls-files", "--modified", "--others", "--exclude-standard"]
    assert subprocess.check_output(changed, cwd=project, text=True) == ""
    assert (project / "docs/_build/index.html").read_text() == "the site"
    clean(cleaned := nbformat.read(project / "nbs/index.ipynb", 4))
    assert cleaned == nbformat.read(project / "nbs/index.ipynb", 4)
