"""Files of every released format version open whole, and go on.

Each was saved after four batches on `sphere`, with points asked for. Never regenerate them.
"""

import json
import zipfile

import numpy as np
import pytest

from fastpso import Optimizer, minimize
from tests.support import ROOT, finish, sphere

ARCHIVE = zipfile.Path(ROOT / "tests" / "fixtures" / "checkpoints-1.zip")
EXPECTED = json.loads((ARCHIVE / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_a_file_of_format_1_keeps_its_run_and_goes_on(name, tmp_path):
    path, expected = tmp_path / "run", EXPECTED[name]
    path.write_bytes((ARCHIVE / f"{name}.ckpt").read_bytes())
    call = expected["arguments"]
    constraints = (lambda x: 1 - x[0]) if "integrality" in call else ()
    optimizer = Optimizer.load(path, constraints=constraints)
    saved = optimizer.result()
    assert (saved.x.tolist(), saved.fun) == (expected["x"], expected["fun"])
    assert (saved.nfev, saved.nit) == (expected["nfev"], expected["nit"])
    assert saved.history.fun.tolist() == expected["history"]
    np.testing.assert_array_equal(optimizer.ask(), expected["waiting"])
    final = finish(optimizer, sphere)
    assert final.nfev == call["max_evals"]
    assert final.fun <= saved.fun
    assert minimize(sphere, **call, constraints=constraints, checkpoint=path).fun == final.fun
