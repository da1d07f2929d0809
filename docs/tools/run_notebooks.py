"""Run notebooks and store their outputs, with nothing that belongs to one machine or one run.

Arguments are notebooks or folders; the default is nbs/.
"""

import os
import re
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

ROOT = Path(__file__).resolve().parents[2]
WIDGET = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def notebooks(*paths):
    found = [p for path in map(Path, paths) for p in (path.rglob("*.ipynb") if path.is_dir() else [path])]
    return sorted(p for p in found if ".ipynb_checkpoints" not in p.parts)


def clean(notebook):
    """Drop execution counts, metadata and widgets, which show nothing without a kernel.

    A cell that the site folds opens folded in JupyterLab too.
    """
    # nbdev-clean labels the kernel by its name, and the two tools must not undo each other's work.
    labelled_by_name = notebook.metadata.get("kernelspec", {}).get("display_name") == "python3"
    notebook.metadata = nbformat.from_dict(METADATA)
    if labelled_by_name:
        notebook.metadata.kernelspec.display_name = "python3"
    for cell in notebook.cells:
        cell.metadata = {}
        if cell.cell_type == "code":
            if re.search(r"^#\| ?code-fold", cell.source, re.MULTILINE):
                cell.metadata = {"jupyter": {"source_hidden": True}}
            cell.outputs = [output for output in cell.outputs if WIDGET not in output.get("data", {})]
            for part in [cell, *cell.outputs]:
                if "execution_count" in part:
                    part.execution_count = None


def local_paths(notebook):
    """The lines of output that name a folder of this machine, as warnings and tracebacks do."""
    folders = {ROOT, Path(sys.prefix), Path.home(), Path(tempfile.gettempdir())} - {Path("/")}
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    texts = [output.get("text", "") for output in outputs]
    texts += [o.get("data", {}).get(kind, "") for o in outputs for kind in ("text/plain", "text/html")]
    lines = [line for text in texts for line in text.splitlines() if "base64," not in line]
    return [line for line in lines if any(f"{folder}{os.sep}" in line for folder in folders)]


def run(path):
    """Store the outputs of one notebook, or leave it untouched and return the reason."""
    notebook = nbformat.read(path, 4)
    client = NotebookClient(notebook, coalesce_streams=True, resources={"metadata": {"path": path.parent}})
    try:
        client.execute(env=os.environ | {"SREL_NB_PROGRESS": "0"})
    except CellExecutionError as error:
        return str(error)
    clean(notebook)
    if lines := local_paths(notebook):
        return f"An output holds a local path: {lines[0]}"
    nbformat.write(notebook, path)


def main(paths):
    if missing := [path for path in paths if not os.path.exists(path)]:
        sys.exit(f"No such notebook or folder: {missing[0]}")
    failed = []
    for path in notebooks(*paths):
        print(path, flush=True)
        if problem := run(path):
            print(problem, file=sys.stderr)
            failed.append(str(path))
    sys.exit(f"Left unchanged: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main(sys.argv[1:] or ["nbs"])
