"""Measure one star on an empty sky in the frame named, and compare it with the truth on standard input."""

import json
import sys

import numpy as np
from astropy.io import fits
from scipy.ndimage import uniform_filter1d

truth = json.load(sys.stdin)
wave, flux, noise, trace = (np.array(truth[key]) for key in ("wavelength", "flux", "optimalNoise", "trace"))
raw, header = fits.getdata(sys.argv[1], header=True)
image = raw[:, : wave.size] - raw[:, wave.size :].mean()
distance = np.arange(image.shape[0])[:, None] - trace
window = np.abs(distance) < 12
star = image * window
summed = star.sum(0)

# Optimal weights from the star's own profile, smoothed along the dispersion.
continuum = flux < 2 * np.median(flux)
profile = uniform_filter1d(star * continuum, 41, axis=1).clip(0)
profile /= profile.sum(0)
weight = profile / (profile * flux / header["GAIN"] + (header["RDNOISE"] / header["GAIN"]) ** 2)
optimal = (weight * star).sum(0) / (weight * profile).sum(0)


def line_error(centre):
    near = np.abs(wave - centre) < 18
    beside = (np.abs(wave - centre) < 60) & ~near
    return np.average(wave[near], weights=summed[near] - summed[beside].mean()) - centre


print(json.dumps({
    "fluxRatio": summed.sum() / flux.sum(),
    "scatterOverOptimal": np.std(((optimal - flux) / noise)[continuum]),
    "traceError": (star * distance).sum() / star.sum(),
    "lineErrors": [line_error(line["wavelength"]) for line in truth["lines"]],
}))
