"""Maximally localised Wannier functions with no projections. Lengths are in Å, energies in eV, and indices count from 0."""
from ._errors import InputError, ObstructedError, UnresolvedError, WannierError, WannierWarning
from ._model import Model, Topology, Transport
from ._native import Progress
from ._result import Result, Spread
from ._wannierise import Overlaps, neighbours, wannierise

__all__ = [
    "InputError", "Model", "ObstructedError", "Overlaps", "Progress", "Result", "Spread", "Topology", "Transport", "UnresolvedError",
    "WannierError", "WannierWarning", "neighbours", "wannierise",
]
