"""A sequencer's waveform memory. Pulses of one shape and length share their samples, and differ in gain and phase."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.diagnostics import QirError
from qir.core.pulses import EDGE_SIGMAS, Waveform
from qir.core.q1asm.checks import check_samples

_DIGITS = 6  # finer than a 16-bit sample


class Stored(NamedTuple):
    paths: tuple[int, ...]  # the index of I, and of Q if there is one
    scale: float  # by which the samples were divided to stay within full scale


class Envelopes:
    def __init__(self) -> None:
        self.samples: dict[str, tuple[float, ...]] = {}
        self._stored: dict[tuple[object, ...], Stored] = {}

    def store(self, waveform: Waveform, ns: int, line: int) -> Stored:
        key = waveform.shape, ns, waveform.sigma_ns, waveform.beta, waveform.samples
        if key not in self._stored:
            check_samples(ns + sum(map(len, self.samples.values())), line)
            paths = _paths(waveform, ns, line)
            scale = max(1.0, *(float(np.abs(path).max()) for path in paths))
            first = len(self.samples)
            for path, name in zip(paths, ("_i", "_q") if len(paths) > 1 else ("",)):
                samples = (path / scale).round(_DIGITS) + 0.0
                self.samples[f"{waveform.shape}{len(self._stored)}{name}"] = tuple(samples.tolist())
            self._stored[key] = Stored(tuple(range(first, len(self.samples))), scale)
        return self._stored[key]


def _paths(waveform: Waveform, ns: int, line: int) -> list[NDArray[np.float64]]:
    """At unit amplitude. Each sample is taken in the middle of its nanosecond."""
    if waveform.shape == "square":
        return [np.ones(ns)]
    if waveform.shape == "samples":
        if len(waveform.samples) > ns:
            raise QirError(f"a pulse of {ns} ns has {len(waveform.samples)} samples, at one a nanosecond", line=line)
        return [np.pad(np.array(waveform.samples, np.float64), (0, ns - len(waveform.samples)))]
    if (sigma := waveform.sigma_ns) <= 0:
        raise QirError(f"a `{waveform.shape}` waveform needs a `sigma_ns` above 0", line=line)
    time = np.arange(ns) + 0.5 - ns / 2
    if waveform.shape == "flux":
        beyond = np.maximum(np.abs(time) - max(ns / 2 - EDGE_SIGMAS * sigma, 0), 0)
        return [np.exp(-((beyond / sigma) ** 2) / 2)]
    gaussian = np.exp(-((time / sigma) ** 2) / 2)
    return [gaussian, -waveform.beta * time / sigma**2 * gaussian]
