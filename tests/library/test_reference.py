"""The public names' docstrings, the reference that is made from them, and the notebook."""

import doctest
import inspect
import runpy

import nbformat
import pytest
from nbclient import NotebookClient

import linktarget as lt
from tests.designs import ROOT

PUBLIC = [getattr(lt, name) for name in lt.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))
RESULTS = [each for each in filter(inspect.isclass, PUBLIC) if lt.Result in each.__mro__[1:]]


@pytest.mark.parametrize("public", [*FUNCTIONS, *RESULTS], ids=lambda each: each.__name__)
def test_a_docstring_explains_its_names_and_has_an_example_that_runs(public):
    text = inspect.getdoc(public)
    if public in FUNCTIONS:
        explained, _, returned = text.partition("\nParameters\n")[2].partition("\nReturns\n")
        assert returned
        assert [
            name for name in inspect.signature(public).parameters if name not in explained
        ] == []
    else:
        assert "\nAttributes\n" in text
        assert callable(public.plot)
    examples = doctest.DocTestParser().get_doctest(text, {}, public.__name__, None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert (failed, tried > 1) == (0, True)


def test_the_python_reference_is_that_of_the_docstrings():
    reference = runpy.run_path(ROOT / "docs/reference.py")
    assert reference["PYTHON_PAGE"].read_text(encoding="utf-8") == reference["python_page_text"]()


def test_a_reconciliation_plots_each_row():
    (bars,) = lt.reconcile(lt.example("original-layout")).plot().data
    assert (len(bars.y), set(bars.x)) == (6, {0})


def test_the_notebook_runs_from_a_workbook_to_a_settlement(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(lt.example("workbook-to-settlement"), as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    shown = [
        out["data"] for cell in notebook.cells for out in cell.get("outputs", ()) if "data" in out
    ]
    assert "Target availability: 92.93%" in shown[1]["text/plain"]
    assert sum("application/vnd.plotly.v1+json" in each for each in shown) == 2
    # The link beats its target by over 2%, so its cap is 91.8, and 28.2 is above that.
    assert "28.2" in shown[-1]["text/plain"]
