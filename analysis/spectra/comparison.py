"""Chooses among models by the Bayesian information criterion."""

from collections.abc import Iterable, Sequence

from analysis.spectra.fit import SpectrumFit, fit_with, frequencies_needed
from analysis.spectra.models import Model
from analysis.spectra.search import Search
from analysis.spectra.spectrum import Spectrum, Weighting

STRONG_EVIDENCE = 6.0
"""By how much more parameters must lower the BIC to be taken."""


def fit_models(
    spectrum: Spectrum, models: Iterable[Model], weighting: Weighting = "relative"
) -> list[SpectrumFit]:
    """The first model, and each other for which there are enough frequencies."""
    search, distinct = Search(spectrum, weighting), spectrum.distinct_frequencies
    return [
        fit_with(search, model)
        for index, model in enumerate(models)
        if index == 0 or frequencies_needed(model) < distinct
    ]


def preferred(fits: Sequence[SpectrumFit]) -> SpectrumFit:
    """The simplest fit that no other clearly beats.

    A fit of the loss alone explains half as many numbers, so it competes only with its like.
    """
    rivals = [fit for fit in fits if not fit.model.loss_only] or fits
    least = min(fit.bic for fit in rivals)
    close = (fit for fit in rivals if fit.bic <= least + STRONG_EVIDENCE)
    return min(close, key=lambda fit: (fit.model.parameter_count, fit.bic))
