"""Rules and spectra as a reader would say them, not as Python writes them."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

from rc_plugin.capacity.rules import Rules
from rc_plugin.frames.response import Response
from rc_plugin.seismic import spectra
from rc_plugin.units import g

_TITLES = {
    "EC2": "EN 1992-1-1",
    "ACI318": "ACI 318-19",
    "CurvedACI318": "ACI 318-19 with a parabola-rectangle law",
    "TS500": "TS 500",
    "Nominal": "the strengths as given, without safety factors",
    "GlobalResistance": "the global resistance format of fib Model Code 2010",
    "EC8": "EN 1998-1",
    "TBDY2018": "TBDY 2018",
    "AASHTO2002": "AASHTO 2002",
    "AASHTOLRFD": "AASHTO LRFD",
}
# For a flag: the words when it is false, and when it is true.
_FLAGS = {
    "deduct_bars": ("bars displace no concrete", "bars displace concrete"),
    "ductile_detailing": ("", "seismic limits on steel"),
    "hardening": ("steel without hardening", "steel with hardening"),
    "spiral": ("", "φ for spirals"),
    "vertical": ("", "vertical"),
}
_VALUES = {
    "concrete_law": "{} law of concrete",
    "alpha_cc": "αcc = {}",
    "gamma_c": "γc = {}",
    "gamma_s": "γs = {}",
    "gamma_a": "γa = {}",
    "gamma_r": "γR = {}",
    "beta": "β = {}",
    "soil_factor": "S = {}",
    "corner_periods": "corner periods {} s",
    "q": "q = {}",
}
_ACCELERATIONS = {"ag": "ag", "pga": "PGA", "ss": "Ss", "s1": "S1"}


def rules_sentence(rules: Rules) -> str:
    return f"Rules: {_described(rules)}."


def spectrum_sentences(response: Response) -> Iterator[str]:
    for axis in response.spectra or {}:
        yield f"Spectrum along {axis}: {spectrum_along(response, axis)}."


def spectrum_along(response: Response, axis: str) -> str:
    given = response.excitation.spectra if response.excitation else {}
    return _spectrum(given[axis]) if axis in given else (response.spectra or {})[axis]


def _spectrum(spectrum: Any) -> str:
    if isinstance(spectrum, spectra.Scaled):
        return f"{spectrum.factor:g} times {_spectrum(spectrum.spectrum)}"
    if isinstance(spectrum, spectra.Table):
        periods = spectrum.periods
        return f"a table of {len(periods)} points from {periods[0]:g} to {periods[-1]:g} s"
    return _described(spectrum) if is_dataclass(spectrum) else "a function of the period"


def _described(thing: Any) -> str:
    name = type(thing).__name__
    parts = (_field(own.name, getattr(thing, own.name)) for own in fields(thing))
    words = ", ".join(filter(None, parts))
    return _TITLES.get(name, name) + (f"; {words}" if words else "")


def _field(name: str, value: Any) -> str:
    if value is None or name.startswith("_"):
        return ""
    if isinstance(value, bool):
        return _FLAGS.get(name, ("", name.replace("_", " ")))[value]
    if name in _ACCELERATIONS:
        return f"{_ACCELERATIONS[name]} = {value / g:.4g} g"
    if name == "damping":
        return f"{100 * value:g}% damping"
    values = value if isinstance(value, tuple | list) else [value]
    text = ", ".join(f"{own:g}" if isinstance(own, float) else str(own) for own in values)
    return _VALUES.get(name, f"{name.replace('_', ' ')} {{}}").format(text)
