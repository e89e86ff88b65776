"""Long runs with several objectives."""

import random
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpso import Optimizer, ParetoOptimizer, minimize, minimize_pareto
from tests.files.test_checkpoint import ODD_INDICES, ODD_JSON, ODD_REALS, forge, split
from tests.pareto.support import pareto_cases, two_bowls
from tests.run.test_saving import failing_after
from tests.support import bits, finish

BOX = [(0.25, 5)] * 3
FIXTURES = Path(__file__).parents[1] / "fixtures"


def below_two(x):
    return x[0] - 2


def stepped(method, steps, **options):
    optimizer = ParetoOptimizer(BOX, method=method, seed=1, archive_size=5, **options)
    for _ in range(steps):
        optimizer.tell(two_bowls(optimizer.ask()))
    return optimizer


@settings(max_examples=settings.default.max_examples // 3)
@given(case=pareto_cases(), calls=st.lists(st.integers(0, 150), max_size=3))
def test_a_run_broken_anywhere_resumes_to_the_same_bits(method, tmp_path, case, calls):
    path = tmp_path / "run"
    path.unlink(missing_ok=True)
    for count in calls:
        try:
            case.minimize(method, failing_after(count, case.fun), checkpoint=path)
        except KeyboardInterrupt:
            assert path.exists()
    resumed = case.minimize(method, vectorized=False, checkpoint=path)
    assert bits(resumed) == bits(case.minimize(method, vectorized=True))


def test_a_loaded_run_converges_where_an_unbroken_one_does(method, tmp_path):
    stepped(method, 130).save(tmp_path / "run")
    result = finish(ParetoOptimizer.load(tmp_path / "run"), two_bowls)
    assert bits(result) == bits(finish(stepped(method, 0), two_bowls))
    assert (result.status, len(result.x)) == ("converged", 5)


def test_another_archive_size_or_kind_of_run_is_refused_and_the_file_kept(tmp_path):
    path, options = tmp_path / "run", {"method": "csapso", "seed": 1, "max_evals": 99}
    minimize_pareto(two_bowls, BOX, archive_size=5, checkpoint=path, **options)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="differs in: archive_size"):
        minimize_pareto(two_bowls, BOX, checkpoint=path, **options)
    with pytest.raises(ValueError, match="number of objectives"):
        minimize(np.sum, BOX, checkpoint=path, **options)
    with pytest.raises(ValueError, match=r"ParetoOptimizer\.load"):
        Optimizer.load(path)
    assert path.read_bytes() == before


def test_a_resumed_run_remembers_its_number_of_objectives(tmp_path):
    stepped("auto", 1).save(tmp_path / "run")
    with pytest.raises(ValueError, match=r"returned 3 values .* after 2"):
        minimize_pareto(lambda x: x, BOX, archive_size=5, checkpoint=tmp_path / "run")


def test_a_file_of_the_first_format_opens_and_goes_on(method):
    path = FIXTURES / f"pareto-{method}-1.ckpt"
    optimizer = ParetoOptimizer.load(path, constraints=below_two)
    saved = optimizer.result()
    assert (saved.nfev, saved.fun.shape) == (24, (4, 2))
    np.testing.assert_array_equal(saved.fun, two_bowls(saved.x))
    assert saved.history.nfev.tolist() == [6, 12, 18, 24]
    final = finish(optimizer, two_bowls)
    assert final.status == "converged"
    assert (final.fun.min(axis=0) < saved.fun.min(axis=0)).all()


def survives(path, data, constraints=()):
    """Whether the file loads. If it does, the run must go on with valid points."""
    path.write_bytes(data)
    try:
        optimizer = ParetoOptimizer.load(path, constraints=constraints)
    except (ValueError, TypeError) as error:
        assert path.name in str(error)  # noqa: PT017
        return False
    low, high = optimizer._run.setup.bounds.T
    for _ in range(4):
        result = optimizer.result()
        assert len(result.x) == len(result.fun)
        if optimizer._run.ready():
            points = optimizer._run.waiting()
            assert ((low <= points) & (points <= high)).all()
            # One objective is what a forged file may ask for, and no public call can give.
            columns = np.arange(optimizer._run.n_values or 2)
            optimizer._run.record(np.sin(points[:, :1] - columns), points[:, 1] // 3)
    return True


@pytest.mark.parametrize("constraints", [(), below_two], ids=["free", "constrained"])
def test_a_forged_state_is_refused_or_runs(tmp_path, method, constraints):
    path, rng, files, outcomes = tmp_path / "run", random.Random(method), [], set()
    for steps in (0, 2, 55):
        stepped(method, steps, constraints=constraints, x0=[2, 2, 2]).save(path)
        files.append(path.read_bytes())
    for _ in range(3 * settings.default.max_examples):
        data = rng.choice(files)
        header, arrays = split(data)
        for array in rng.sample([a for a in arrays.values() if a.size], rng.randint(1, 4)):
            where = rng.choice([rng.randrange(min(array.size, 12)), slice(None)])
            indices = ODD_INDICES if rng.random() < 0.3 else [0, 1, 2, 3, 5, 32]
            array[where] = rng.choice(ODD_REALS if array.dtype.kind == "f" else indices)
        outcomes.add(survives(path, forge(data, header, arrays), constraints))
    assert outcomes == {False, True}


def test_a_forged_archive_size_is_refused(tmp_path, method):
    path = tmp_path / "run"
    stepped(method, 2).save(path)
    data = path.read_bytes()
    for size in ODD_JSON:
        header, arrays = split(data)
        assert not survives(path, forge(data, {**header, "archive_size": size}, arrays))
