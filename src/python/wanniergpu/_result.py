"""What `wannierise` gives."""
from __future__ import annotations

import html
import os
import weakref
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from ._errors import InputError
from ._model import Model, model_of
from ._native import Array, Data


class Spread(NamedTuple):
    """Ω and its parts, in Å²."""

    total: float
    invariant: float
    diagonal: float
    off_diagonal: float


class Result:
    """Wannier functions |n R⟩ = (1/Nₖ) Σₖ exp(−ik·R) Σₘ |ψ(m, k)⟩ `gauge[k, m, n]`, for k in `kpoints`.

    `centres` are Cartesian. `summary` is what SEED.summary.json would hold, and `files` what was written.
    """

    def __init__(self, data: Data) -> None:
        self.summary = data.summary()
        self.spread = Spread(*data["spread"].tolist())
        self.centres, self.spreads, self.gauge, self.kpoints = data["centres"], data["spreads"], data["gauge"], data["kpoints"]
        self.files = data.text("files").splitlines()
        self.converged: bool = self.summary["converged"]
        self.chern: tuple[int, ...] | None = self.summary["chern"] and tuple(self.summary["chern"])
        self.z2: tuple[int, ...] | None = self.summary["z2"] and tuple(self.summary["z2"])
        self.band_error: dict[str, Any] | None = self.summary.get("band_error")
        self._model: Data | Model | InputError = data
        RESULTS.add(self)

    @property
    def model(self) -> Model:
        """The functions' Hamiltonian and position operator, from which properties follow. It needs the band energies."""
        model = self._resolve()
        if isinstance(model, InputError):
            raise model
        return model

    def bands(self, points: ArrayLike, **options: Any) -> Array:
        """The interpolated energies at [point, band], for points in reciprocal vectors."""
        return self.model.bands(points, **options)

    def __getstate__(self) -> dict[str, Any]:
        self._resolve()
        return self.__dict__

    def __repr__(self) -> str:
        return f"<{self._headline()}>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{n}</th>" + "".join(f"<td>{round(x, 6) + 0.0:.6f}</td>" for x in (*centre, spread)) + "</tr>"
            for n, (centre, spread) in enumerate(zip(self.centres, self.spreads)))
        heads = "".join(f"<th>{name}</th>" for name in ("Function", "x (Å)", "y (Å)", "z (Å)", "Spread (Å²)"))
        warnings = "".join(f"<p><b>Warning.</b> {html.escape(warning)}</p>" for warning in self.summary["warnings"])
        return f"<p><b>{self._headline()}</b></p>{warnings}<table><thead><tr>{heads}</tr></thead><tbody>{rows}</tbody></table>"

    def _headline(self) -> str:
        error = f", bands within about {self.band_error['estimate_mev']:.1f} meV" if self.band_error else ""
        state = "converged" if self.converged else "not converged"
        return f"{len(self.spreads)} Wannier functions, {state}, spread {self.spread.total:.6f} Å²{error}"

    def _resolve(self) -> Model | InputError:
        model = self._model
        if isinstance(model, Data):
            try:
                model = model_of(model)
            except InputError as fault:
                model = fault
        self._model = model
        return model


# A child of fork cannot reach what the native side holds.
RESULTS: weakref.WeakSet[Result] = weakref.WeakSet()
os.register_at_fork(before=lambda: [result._resolve() for result in list(RESULTS)])
