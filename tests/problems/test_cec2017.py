import pickle
import re
import sys

import numpy as np
import pytest

from fastpso import problems
from fastpso.problems._cec2017 import dims_with_data
from fastpso.problems._cec2017_data import VARIABLE, DataFiles
from tests.problems.support import on_both_kernels

COMPONENTS = [1] * 20 + [3, 3, 4, 4, 5, 5, 6, 6, 3, 3]
FILES = {
    "shift_data_11.txt": " ".join(f"{n:.16e}" for n in np.linspace(-50, 50, 100)) + "\n",
    "M_11_D10.txt": "".join(" ".join(f"{n:.16e}" for n in row) + "\n" for row in np.eye(10)),
    "shuffle_data_11_D10.txt": "10\t9\t8\t7\t6\t5\t4\t3\t2\t1\n",
}


@pytest.fixture(autouse=True)
def _no_named_folder(monkeypatch):
    monkeypatch.delenv(VARIABLE, raising=False)


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def f11(**arguments):
    return problems.get("cec2017_f11", 10, **arguments)


@pytest.mark.parametrize("number", range(1, 31))
def test_every_dimension_agrees_with_minionpy(number):
    minionpy = pytest.importorskip("minionpy")
    rng = np.random.default_rng(number)
    for dim in dims_with_data(number):
        problem = problems.get(f"cec2017_f{number}", dim)
        assert problem(problem.x_opt) == pytest.approx(100 * number, rel=1e-12)
        assert problem.f_opt == 100 * number
        if (number, dim) in [(21, 2), (22, 2)]:
            continue  # minionpy refuses these
        centres = [problem.x_opt, *DataFiles(None, number, dim, COMPONENTS[number - 1]).shifts()]
        near = [c + size * rng.normal(size=dim) for c in centres for size in (0, 1e-6, 1e-3, 1, 9)]
        x = np.vstack([rng.uniform(-100, 100, (20, dim)), near])
        if number > 20:
            x = np.vstack([x, np.full(dim, 5000)])  # where every weight underflows
        expected = minionpy.CEC2017Functions(number, dim)(x.tolist())
        np.testing.assert_allclose(on_both_kernels(problem, x), expected, rtol=1e-10)
        assert np.isnan(problem(np.full(dim, np.nan)))


def test_all_157_pairs_with_data_are_offered():
    assert sum(len(dims_with_data(number)) for number in range(1, 31)) == 157


def test_a_hybrid_computed_by_hand_on_a_named_folder(folder):
    problem = f11(data_dir=folder)
    # The shuffle makes the last variable Zakharov's first: 2^2 + 1^2 + 1^4.
    assert problem(problem.x_opt + 2 * np.eye(10)[9]) == pytest.approx(1106, rel=1e-14)


def test_the_argument_beats_the_variable_and_a_pickle_remembers_the_folder(folder, monkeypatch):
    monkeypatch.setenv(VARIABLE, str(folder / "absent"))
    assert f11(data_dir=folder).x_opt[0] == -50
    monkeypatch.chdir(folder)
    monkeypatch.setenv(VARIABLE, ".")
    stored = pickle.dumps(f11())
    monkeypatch.undo()
    assert pickle.loads(stored).x_opt[0] == -50


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["", "\r\n\r\n", "\r\n\x1a"])
def test_copies_saved_on_windows_read_the_same(folder, encoding, ending):
    expected = f11(data_dir=folder)._identity()
    for name, text in FILES.items():
        (folder / name).write_bytes((text.strip().replace("\n", "\r\n") + ending).encode(encoding))
    assert f11(data_dir=folder)._identity() == expected


def test_other_data_gives_another_identity(folder):
    before = f11(data_dir=folder)._identity()
    (folder / "M_11_D10.txt").write_text(FILES["M_11_D10.txt"].replace("1.0", "2.0"))
    assert f11(data_dir=folder)._identity() != before


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("shift_data_11.txt", b"", "has 0 numbers"),
        ("shift_data_11.txt", b"1 " * 99, "has 99 numbers"),
        ("M_11_D10.txt", b"1 " * 101, "has 101 numbers"),
        ("M_11_D10.txt", b"1\n1,5 " * 50, "'1,5' on line 2"),
        ("M_11_D10.txt", b"nan " * 100, "'nan' on line 1"),
        ("M_11_D10.txt", b"\xff\x00\x80", "on line 1"),
        ("shuffle_data_11_D10.txt", b"0 1 2 3 4 5 6 7 8 9", "permutations of 1 to 10"),
    ],
)
def test_malformed_data_names_the_file_the_fault_and_the_remedy(folder, name, content, fault):
    (folder / name).write_bytes(content)
    with pytest.raises(ValueError, match=f"{re.escape(name)}.*{fault}.*data_dir="):
        f11(data_dir=folder)


def test_missing_data_names_the_file_and_the_remedy(folder, monkeypatch):
    (folder / "M_11_D10.txt").unlink()
    with pytest.raises(FileNotFoundError, match=r"M_11_D10\.txt.*data_dir="):
        f11(data_dir=folder)
    monkeypatch.setitem(sys.modules, "minionpy", None)
    with pytest.raises(FileNotFoundError, match=r"shift_data_11\.txt.*pip install minionpy"):
        f11()


def test_a_dimension_without_data_and_a_second_shift_are_refused():
    with pytest.raises(ValueError, match="must be 10 or 30 or 50 or 100, got 20"):
        problems.get("cec2017_f11", 20)
    with pytest.raises(ValueError, match="shift must be None for cec2017_f11"):
        f11(shift=1)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("exponent", ["e+0", "e+00"])
def test_a_file_that_is_cut_inside_its_last_numbers_is_refused(folder, name, exponent):
    whole = FILES[name].replace("e+0", exponent).strip()
    for length in range(max(len(whole) - 60, 0), len(whole)):
        (folder / name).write_text(whole[:length])
        with pytest.raises(ValueError, match=re.escape(name)):
            f11(data_dir=folder)
