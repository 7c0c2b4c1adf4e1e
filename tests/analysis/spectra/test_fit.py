import numpy as np
import pytest

from analysis.errors import DataError
from analysis.spectra.comparison import fit_models, preferred
from analysis.spectra.fit import fit_model
from analysis.spectra.models import FREE_SHAPES, Model, peak_frequency
from analysis.spectra.spectrum import Spectrum
from benchmarks.spectra import our_estimates, random_case, reaches_optimum

F = np.logspace(-3, 5, 65)
S = 2j * np.pi * F


def term(strength, tau, alpha=0.0, beta=1.0):
    return strength / (1 + (S * tau) ** (1 - alpha)) ** beta


def noisy(response, noise=0.002, seed=0):
    real, loss = 1 + noise * np.random.default_rng(seed).standard_normal((2, len(F)))
    return Spectrum(F, response.real * real, -response.imag * loss)


def parameters(fit):
    return [e.value for t in fit.terms for e in (t.strength, t.tau, t.alpha, t.skew)]


@pytest.mark.parametrize(
    ("family", "truth"),
    [
        ("debye", [(2, 0.1, 0, 1)]),
        ("cole-cole", [(2, 0.1, 0.4, 1)]),
        ("davidson-cole", [(2, 0.1, 0, 0.45)]),
        ("havriliak-negami", [(2, 0.1, 0.25, 0.6)]),
        ("cole-cole", [(1, 3, 0.2, 1), (4, 2e-3, 0.35, 1)]),
        ("havriliak-negami", [(3, 10, 0.1, 0.8), (1, 0.03, 0.2, 0.7), (2, 1e-4, 0.15, 0.6)]),
    ],
)
def test_exact_spectra_give_back_their_terms_slowest_first(family, truth):
    response = 2.5 + sum(term(*each) for each in truth) + 0.01 / S
    fit = fit_model(Spectrum.of(F, response), Model(family, len(truth)))
    assert parameters(fit) == pytest.approx(np.ravel(truth), rel=1e-4, abs=1e-8)
    assert (fit.high_frequency.value, fit.conduction.value) == pytest.approx((2.5, 0.01), rel=1e-4)


def test_fuoss_kirkwood_fits_the_loss_alone():
    loss = 0.3 / np.cosh(0.55 * np.log(2 * np.pi * F * 0.02))
    fit = fit_model(Spectrum(F, np.full(len(F), 99.0), loss), Model("fuoss-kirkwood"))
    (found,) = fit.terms
    assert (found.height.value, found.width.value, found.tau.value) == pytest.approx(
        (0.3, 0.55, 0.02)
    )
    assert fit.high_frequency is None


def test_electrode_polarization_is_told_from_conduction():
    response = 3 + term(2, 1e-3, 0.3) + 0.05 / S + 0.4 * S**-0.6
    fit = fit_model(Spectrum.of(F, response), Model("cole-cole", power_law=True))
    assert [e.value for e in (*fit.power_law, fit.conduction)] == pytest.approx([0.4, 0.6, 0.05])


@pytest.mark.parametrize("exponent", [-14, -12, 6])
def test_the_unit_of_capacitance_changes_nothing(exponent):
    plain, unit = noisy(3 + term(2, 0.1, 0.4) + 0.01 / S), 10**exponent
    scaled = Spectrum(F, plain.real * unit, plain.loss * unit)
    (a,), (b,) = (fit_model(s, Model("cole-cole")).terms for s in (plain, scaled))
    assert (b.strength.value / unit, b.tau.value, b.tau.high, b.alpha.low) == pytest.approx(
        (a.strength.value, a.tau.value, a.tau.high, a.alpha.low)
    )


def test_random_cole_cole_spectra_reach_the_optimum_and_their_intervals_hold_the_truth():
    cases = [random_case(seed) for seed in range(300)]
    assert sum(map(reaches_optimum, cases)) >= 297
    inside = [
        [e.low <= true <= e.high for e, true in zip(our_estimates(case), case.truth, strict=True)]
        for case in cases
    ]
    # Three binomial standard errors about 95 %.
    assert np.mean(inside, axis=0) == pytest.approx([0.95] * 5, abs=0.038)


@pytest.mark.parametrize(
    ("response", "expected"),
    [
        (term(2, 0.1), ("debye", 1)),
        (term(2, 0.1, 0.2, 0.5), ("havriliak-negami", 1)),
        (term(2, 3, 0.3) + term(1, 1e-3, 0.2), ("cole-cole", 2)),
    ],
)
def test_the_simplest_adequate_model_is_chosen_and_more_terms_never_fit_worse(response, expected):
    models = [Model(family, terms) for family in FREE_SHAPES for terms in (1, 2)]
    fits = fit_models(noisy(3 + response + 0.01 / S), models)
    chosen = preferred(fits).model
    assert (chosen.family, chosen.terms) == expected
    for one, two in zip(fits[::2], fits[1::2], strict=True):
        assert two.solution.cost <= one.solution.cost * (1 + 1e-6)


def test_noise_in_the_loss_is_not_taken_for_further_terms_when_the_real_part_is_finer():
    frequency = np.geomspace(0.01, 1000, 12)
    s = 2j * np.pi * frequency
    exact = 2.7 + 1.2 / (1 + (0.5 * s) ** 0.65) + 0.02 / s
    models = [Model("cole-cole", terms) for terms in (1, 2, 3)]
    for seed in range(8):
        real, loss = 1 + [[1e-4], [3e-3]] * np.random.default_rng(seed).standard_normal((2, 12))
        spectrum = Spectrum(frequency, exact.real * real, -exact.imag * loss)
        assert preferred(fit_models(spectrum, models)).model.terms == 1


def test_a_peak_frequency_is_where_the_loss_is_greatest():
    dense = np.logspace(0, 2, 20001)
    loss = -((1 + (2j * np.pi * dense * 0.05) ** 0.7) ** -0.4).imag
    assert peak_frequency(0.05, 0.7, 0.4) == pytest.approx(dense[loss.argmax()], rel=3e-4)


def test_too_few_frequencies_are_refused_however_often_they_repeat():
    spectrum = Spectrum(np.repeat([1.0, 10, 100], 5), np.full(15, 3.0), np.full(15, 0.1))
    with pytest.raises(DataError, match="need 4 different frequencies, and there are 3"):
        fit_model(spectrum, Model("cole-cole"))
