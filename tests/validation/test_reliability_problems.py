"""The methods on the otbenchmark problems, against their published answers and against OpenTURNS."""

import numpy as np
import openturns as ot
import pytest
from scipy import stats

from published_problems import PROBLEMS, four_branch, standard
from seisrel import reliability
from seisrel.reliability import Problem, gumbel, lognormal


@pytest.mark.parametrize("method", [reliability.importance_sampling, reliability.subset_simulation])
@pytest.mark.parametrize("name", PROBLEMS)
def test_sampling_methods_are_within_their_own_error(method, name):
    problem, pf = PROBLEMS[name]
    results = [method(problem, seed=seed) for seed in range(8)]
    assert all(result.converged and result.cov <= 0.15 for result in results)
    scores = [np.log(result.pf / pf) / result.cov for result in results]
    # The sum of their squares is χ² if the stated errors are right. The published Pf has three or four digits.
    assert stats.chi2.ppf(0.001, 8) < np.sum(np.square(scores)) < stats.chi2.ppf(0.999, 8)


@pytest.mark.parametrize(("name", "pf"), [("RP8", 6.599e-4), ("RP22", 6.210e-3), ("RP107", 2.8665e-7)])
def test_form_gives_the_published_values(name, pf):
    assert reliability.form(PROBLEMS[name][0]).pf == pytest.approx(pf, rel=2e-4)


def test_sorm_gives_the_published_value():
    assert reliability.sorm(PROBLEMS["RP8"][0]).pf == pytest.approx(7.838e-4, rel=5e-4)


def test_form_leaves_a_start_with_no_slope_and_a_saddle_and_says_so():
    flat, saddle = (reliability.form(PROBLEMS[name][0]) for name in ("RP75", "RP28"))
    assert flat.beta == pytest.approx(np.sqrt(6), abs=1e-5)
    x1 = np.linspace(1000, 78064, 200_001)
    assert saddle.beta == pytest.approx(
        np.hypot((x1 - 78064) / 11710, (146.14 / x1 - 0.0104) / 0.00156).min(), abs=1e-4
    )
    symmetric = reliability.form(Problem(lambda x1, x2: 3 - x2 - 0.5 * x1**2, standard(2)))
    assert symmetric.beta == pytest.approx(np.sqrt(5), abs=1e-5)  # at (±2, 1), not at the saddle (0, 3)
    assert "another design point" in flat.message and "another design point" in symmetric.message


@pytest.mark.parametrize("method", [reliability.form, reliability.sorm, reliability.response_surface])
def test_a_corner_is_no_answer(method):
    result = method(PROBLEMS["RP25"][0])
    assert (
        not result.converged and np.isnan([result.pf, result.beta]).all() and result.message and not result.design_point
    )


@pytest.mark.parametrize("scheme", [1, 2])
@pytest.mark.parametrize("name", ["RP8", "RP22", "RP28", "RP107"])
def test_response_surfaces_find_forms_index(name, scheme):
    found = reliability.response_surface(PROBLEMS[name][0], scheme=scheme)
    assert found.beta == pytest.approx(reliability.form(PROBLEMS[name][0]).beta, abs=0.01)


@pytest.mark.parametrize("name", ["RP8", "RP22", "RP53", "RP75", "four-branch"])
def test_the_surrogate_gives_monte_carlos_index(name):
    found, direct = (
        method(PROBLEMS[name][0], samples=30_000) for method in (reliability.surrogate, reliability.monte_carlo)
    )
    assert found.beta == pytest.approx(direct.beta, abs=0.05)
    assert found.pf_low <= direct.pf_low and direct.pf_high <= found.pf_high and found.trusted


def test_the_four_branches_as_a_series_system():
    """Two pairs of opposite planes at right angles: the pairs are independent, and exclusive within."""
    system = reliability.series_system(
        {str(i): lambda x1, x2, i=i: four_branch(x1, x2)[i] for i in range(4)}, standard(2)
    )
    near, far = 2 * stats.norm.sf([3, 3.5])
    assert system.pf == pytest.approx(near + far - near * far, rel=2e-4)
    assert system.pf_low <= near + far - near * far <= system.pf_high
    assert system.simple_bounds == pytest.approx((near / 2, near + far), rel=1e-5)


def test_form_and_sorm_with_correlation_against_openturns():
    # For two lognormals, the correlation in normal space is known in closed form.
    rho = np.log(1 + 0.5 * 0.2 * 0.3) / np.sqrt(np.log(1.04) * np.log(1.09))
    marginals = [
        ot.LogNormalMuSigma(10, 2).getDistribution(),
        ot.LogNormalMuSigma(5, 1.5).getDistribution(),
        ot.GumbelMuSigma(3, 0.9).getDistribution(),
    ]
    joint = ot.JointDistribution(marginals, ot.NormalCopula(ot.CorrelationMatrix(3, [1, rho, 0, rho, 1, 0, 0, 0, 1])))
    g = ot.CompositeRandomVector(ot.SymbolicFunction(["a", "b", "c"], ["a + b - c ^ 1.5"]), ot.RandomVector(joint))
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    algorithm = ot.SORM(solver, ot.ThresholdEvent(g, ot.Less(), 0))
    algorithm.run()
    theirs = algorithm.getResult()

    variables = {"a": lognormal(10, 0.2), "b": lognormal(5, 0.3), "c": gumbel(3, 0.3)}
    ours = reliability.sorm(Problem(lambda a, b, c: a + b - c**1.5, variables, {("a", "b"): 0.5}))
    assert ours.form_beta == pytest.approx(theirs.getHasoferReliabilityIndex(), abs=1e-4)
    assert list(ours.design_point.values()) == pytest.approx(list(theirs.getPhysicalSpaceDesignPoint()), rel=1e-3)
    assert ours.pf == pytest.approx(theirs.getEventProbabilityBreitung(), rel=1e-3)


def test_sobol_indices_of_ishigamis_function():
    variables = dict.fromkeys(("x", "y", "z"), stats.uniform(-np.pi, 2 * np.pi))
    found = reliability.sobol_indices(
        Problem(lambda x, y, z: np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2, variables)
    )
    of_x, of_y, of_xz = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * (1 / 18 - 1 / 50)
    first, total = np.array([[of_x, of_y, 0], [of_x + of_xz, of_y, of_xz]]) / (of_x + of_y + of_xz)
    assert [*found.first_order.values(), *found.total.values()] == pytest.approx([*first, *total], abs=0.02)
    assert all(low < value < high for value, (low, high) in zip(total, found.total_interval.values(), strict=True))
