"""Run the gallery's notebooks in a Jupyter kernel, from an empty folder. Build the manual first.

python -m tests.notebooks
"""

import os
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]


def run(name):
    """The number of pictures that a tutorial shows. An error in any cell is raised."""
    notebook = nbformat.read(ROOT / "docs" / "gallery" / f"{name}.ipynb", as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    return sum("image/png" in output.get("data", ()) for output in outputs)


if __name__ == "__main__":
    os.environ.pop("MPLBACKEND", None)  # the kernel has its own
    for script in sorted(ROOT.glob("tutorials/*.py")):
        if script.stem == "movielens" and not os.environ.get("DIHYPERGRAPH_DATA"):
            print("movielens: left out, as DIHYPERGRAPH_DATA is not set")
            continue
        pictures = run(script.stem)
        print(f"{script.stem}: ran, with {pictures} pictures", flush=True)
        if pictures < script.read_text("utf-8").count("plt.show()"):
            sys.exit(f"{script.stem} shows too few pictures as a notebook.")
