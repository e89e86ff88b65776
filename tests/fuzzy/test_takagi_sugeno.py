import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpso.fuzzy import Rule, TakagiSugeno
from fastpso.fuzzy._takagi_sugeno import fitness
from tests.problems.support import on_both_kernels


def system(X):
    """Two linear regimes under Gaussian sets."""
    first = np.exp(-(((X - [2, 100]) / [1.5, 40]) ** 2).sum(axis=1) / 2)
    second = np.exp(-(((X - [7, 120]) / [2, 30]) ** 2).sum(axis=1) / 2)
    return (first * (1 + X @ [2, 0.1]) + second * (30 + X @ [-3, 0.05])) / (first + second)


X, UNSEEN = np.random.default_rng(0).uniform([0, 50], [10, 150], (2, 101, 2))
Y = system(X)


def quick(n_rules=2, **arguments):
    return TakagiSugeno(n_rules, **{"seed": 0, "max_evals": 500, **arguments})


@settings(max_examples=40)
@given(st.integers(1, 4), st.integers(1, 4), st.integers(1, 30), st.integers(0, 99))
def test_the_c_fitness_is_the_least_penalised_error(rules, inputs, rows, seed):
    rng = np.random.default_rng(seed)
    points, targets = rng.random((rows, inputs)), rng.normal(size=rows)
    premises = rng.uniform(0.1, 1, (5, rules, 2, inputs))
    expected = []
    for sets in premises:
        fired = np.exp(-(((points[:, None] - sets[:, 0]) / sets[:, 1]) ** 2).sum(axis=2) / 2)
        shares = fired / fired.sum(axis=1, keepdims=True)
        design = np.hstack([share[:, None] * np.c_[points, np.ones(rows)] for share in shares.T])
        gram = design.T @ design / rows + 1e-4 * np.eye(design.shape[1])
        theta = np.linalg.solve(gram, design.T @ targets / rows)
        expected.append(np.mean((design @ theta - targets) ** 2) + 1e-4 * theta @ theta)
    premises[:, :, 1] = np.log(premises[:, :, 1])
    values = on_both_kernels(fitness(points, targets, rules, 1e-4), premises.reshape(5, -1))
    np.testing.assert_allclose(values, expected, rtol=1e-9)


def test_a_fuzzy_system_is_recovered():
    model = quick(max_evals=10_000)
    assert model.fit(X, Y) is model
    assert model.score(UNSEEN, system(UNSEEN)) > 0.9999
    assert model.mse_ == pytest.approx(np.mean((model.predict(X) - Y) ** 2))
    slopes = sorted(rule.coefficients for rule in model.rules_)
    np.testing.assert_allclose(slopes, [(-3, 0.05), (2, 0.1)], rtol=0.05)


def test_one_rule_is_linear_regression():
    (rule,) = quick(1).fit(X, Y).rules_
    expected = np.linalg.lstsq(np.c_[X, np.ones(len(X))], Y, rcond=None)[0]
    np.testing.assert_allclose([*rule.coefficients, rule.intercept], expected, rtol=1e-5)


def test_a_seed_repeats_the_fit_with_any_workers_and_a_pickle_keeps_it():
    model = quick().fit(X, Y)
    assert quick(workers=2).fit(X, Y).rules_ == model.rules_ != quick(seed=1).fit(X, Y).rules_
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(model)).predict(X), model.predict(X))


def test_a_constant_column_changes_nothing_even_if_it_later_varies():
    model = quick().fit(np.c_[X, np.full(len(X), 7)], Y)
    expected = quick().fit(X, Y).predict(UNSEEN)
    np.testing.assert_allclose(model.predict(np.c_[UNSEEN, Y]), expected, rtol=1e-12)
    assert "x2" not in str(model.rules_[0])


def test_constant_inputs_or_targets_give_the_mean():
    assert quick().fit(np.ones((4, 2)), [1, 2, 3, 6]).predict([[5, 5]]) == pytest.approx(3)
    assert quick().fit(X, np.full(len(X), 4)).predict(UNSEEN) == pytest.approx(4)


def test_collinear_columns_share_their_slope():
    (rule,) = quick(1).fit(np.c_[X[:, 0], X[:, 0]], 6 * X[:, 0]).rules_
    assert rule.coefficients == pytest.approx((3, 3))
    assert quick(max_evals=3000).fit(np.c_[X, 2 * X], Y).mse_ < 0.01 * Y.var()


def test_a_rule_that_never_fires_changes_nothing():
    points, targets = X[:, :1] / 10, Y / 10
    with_idle_rule = fitness(points, targets, 2, 1e-8)([0.5, 0, 50, -4])
    assert with_idle_rule == pytest.approx(fitness(points, targets, 1, 1e-8)([0.5, 0]), rel=1e-12)


def test_far_from_every_rule_predictions_stay_finite():
    assert np.isfinite(quick().fit(X, Y).predict([[1e6, -1e6], [1e150, 1e150]])).all()


def test_a_rule_reads_as_a_sentence():
    rule = Rule(("heat", "flow"), (1.5, 20.0), (0.25, 3.0), (2.0, -0.5), 7.0)
    assert str(rule) == "if heat is 1.5 +- 0.25 and flow is 20 +- 3 then y = 7 + 2 heat - 0.5 flow"


def test_a_data_frame_names_the_inputs_and_may_not_be_reordered():
    frame = pytest.importorskip("pandas").DataFrame(X, columns=["heat", "flow"])
    model = quick().fit(frame, Y)
    assert model.rules_[0].names == tuple(model.feature_names_in_) == ("heat", "flow")
    assert not hasattr(quick(1).fit(X, Y), "feature_names_in_")
    with pytest.raises(ValueError, match=r"fit saw \('heat', 'flow'\)"):
        model.predict(frame[["flow", "heat"]])


def test_scikit_learn_can_tune_it_in_a_pipeline():
    selection = pytest.importorskip("sklearn.model_selection")
    pipeline = pytest.importorskip("sklearn.pipeline").Pipeline([("model", quick())])
    search = selection.GridSearchCV(pipeline, {"model__n_rules": [1, 2]}, cv=2).fit(X, Y)
    assert search.best_params_ == {"model__n_rules": 2}


@pytest.mark.parametrize(
    ("model", "rows", "targets", "message"),
    [
        (quick(), np.where(X[3, 1] == X, np.nan, X), Y, r"X\[3, 1\] is nan"),
        (quick(), X, np.r_[Y[:-1], np.inf], r"y\[100\] is inf"),
        (quick(), X, Y[:-1], r"each of the 101 rows of X, got shape \(100,\)"),
        (quick(), X[:, 0], Y, r"reshape\(-1, 1\)"),
        (quick(), X[:0], Y[:0], "one or more rows"),
        (quick(0), X, Y, "n_rules must be"),
        (quick(10**9), X, Y, "the limit is 1,000"),
        (quick(ridge=0), X, Y, "ridge must be"),
        (quick(method="best"), X, Y, "method"),
    ],
)
def test_bad_input_is_explained(model, rows, targets, message):
    with pytest.raises(ValueError, match=message):
        model.fit(rows, targets)


def test_predict_needs_a_fit_with_as_many_columns():
    with pytest.raises(ValueError, match="not fitted"):
        quick().predict(X)
    with pytest.raises(ValueError, match="X has 1 features, but TakagiSugeno is expecting 2"):
        quick().fit(X, Y).predict(X[:, :1])


def test_fewer_rows_than_coefficients_give_a_warning():
    with pytest.warns(UserWarning, match="6 coefficients, so it will overfit 5 rows"):
        assert quick().fit(X[:5], Y[:5]).mse_ < 1e-3


def test_a_weighted_score_agrees_with_scikit_learn():
    metrics, model = pytest.importorskip("sklearn.metrics"), quick(1).fit(X, Y)
    expected = metrics.r2_score(Y, model.predict(X), sample_weight=X[:, 0])
    assert model.score(X, Y, X[:, 0]) == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_it_passes_the_estimator_checks_of_scikit_learn():
    checks = pytest.importorskip("sklearn.utils.estimator_checks")
    checks.check_estimator(TakagiSugeno(max_evals=100))
