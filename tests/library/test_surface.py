"""What `import cellwright` offers is a promise."""

import inspect
import pkgutil
import subprocess
import sys

import pytest

import cellwright
import cellwright_client
from cellwright import library

PARAMETERS = {
    "read": "path *more kind demand machines mapping choices",
    "solve": "instance * start pins progress **options",
    "evaluate": "instance plan * pins level",
    "group": "matrix * instance method objective max_cells max_machines residual_cells progress "
    "**options",
    "savings": "instance * level start pins progress **options",
    "report": "instance result * pins comparison stress sweep diagnosis savings",
    "write": "path content * instance",
}
CLASSES = {"CellwrightError", "InvalidArgumentError", "QuestionError", "ReadWarning"}


def test_the_public_names():
    assert set(cellwright.__all__) == set(library.__all__) == {*PARAMETERS, *CLASSES}
    assert {name for name in dir(cellwright) if name[0] != "_"} == set(cellwright.__all__)
    assert not hasattr(cellwright, "slove")


@pytest.mark.parametrize("name", PARAMETERS)
def test_the_parameters(name):
    parameters = inspect.signature(getattr(cellwright, name)).parameters.values()
    bare = inspect.Signature([inspect.Parameter(p.name, p.kind) for p in parameters])
    assert str(bare) == f"({', '.join(PARAMETERS[name].split())})"


@pytest.mark.parametrize("name", ["solve", "evaluate", "group", "savings", "report"])
def test_a_function_has_the_signature_of_the_clients_method(name):
    ours = dict(inspect.signature(getattr(cellwright, name)).parameters)
    ours.pop("progress", None)
    theirs = inspect.signature(getattr(cellwright_client.Client, name)).parameters
    assert list(ours.values()) == list(theirs.values())


def test_the_errors_are_the_clients():
    assert cellwright.CellwrightError is cellwright_client.CellwrightError
    assert cellwright.InvalidArgumentError is cellwright_client.InvalidArgumentError
    assert issubclass(cellwright.QuestionError, cellwright.InvalidArgumentError)


def test_no_submodule_can_replace_a_function():
    submodules = {module.name for module in pkgutil.iter_modules(cellwright.__path__)}
    assert "reporting" in submodules
    assert not submodules & set(cellwright.__all__)


def test_the_import_loads_only_the_standard_library():
    code = (
        "import sys; before = set(sys.modules); import cellwright; dir(cellwright); "
        "print(*set(sys.modules) - before)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [m for m in loaded if m.split(".")[0] not in sys.stdlib_module_names] == ["cellwright"]
