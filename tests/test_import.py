"""Importing has no side effects, and explains itself when it cannot work."""

import importlib
import inspect
import os
import pkgutil
import pydoc
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fastpso
from tests.support import run_python, start_python


def test_importing_leaves_the_process_and_the_folder_alone(tmp_path):
    run_python(
        """
        import logging, multiprocessing, numpy, numpy.random
        before = set(sys.modules)
        import fastpso
        added = {name.partition(".")[0] for name in set(sys.modules) - before}
        added -= {"fastpso", "numpy", *sys.stdlib_module_names}
        assert not [name for name in added if "cython" not in name and name[0] != "_"], added
        assert not logging.getLogger().handlers
        assert multiprocessing.get_start_method(allow_none=True) is None
        assert sys.float_info.min / 2 > 0
        """,
        cwd=tmp_path,
    )
    assert not list(tmp_path.iterdir())


def test_the_environment_can_force_the_portable_kernel():
    code = "import fastpso; print(fastpso.build_info()['kernel'])"
    assert run_python(code, env={**os.environ, "FASTPSO_KERNEL": "portable"}) == "portable\n"
    failed = start_python(code, env={**os.environ, "FASTPSO_KERNEL": "sse9"})
    assert "FASTPSO_KERNEL is 'sse9'" in failed.communicate()[1]


def test_a_checkout_without_the_extension_says_how_to_build_it(tmp_path):
    ignored = shutil.ignore_patterns("*.so", "__pycache__")
    shutil.copytree(Path(fastpso.__file__).parent, tmp_path / "fastpso", ignore=ignored)
    # Without site, an editable install cannot step in.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-S", "-c", "import fastpso"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "pip install -e ." in done.stderr.splitlines()[-1]


PUBLIC = [
    module.name
    for module in pkgutil.walk_packages(fastpso.__path__, "fastpso.")
    if "._" not in module.name
]


@pytest.mark.parametrize("name", ["fastpso", *PUBLIC])
def test_a_public_module_declares_documented_names(name):
    module = importlib.import_module(name)
    for exported in module.__all__:
        assert getattr(module, exported).__doc__, exported


def test_help_shows_the_arguments_by_purpose():
    text = pydoc.plain(pydoc.render_doc(fastpso.minimize))
    assert "# When to stop\n    max_evals=None, max_iter=None" in text
    assert max(map(len, text.splitlines())) <= 104
    assert inspect.signature(fastpso.minimize).parameters["tol"].annotation == float | None
