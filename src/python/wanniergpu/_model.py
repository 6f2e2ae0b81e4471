"""Hamiltonians between localised orbitals, and what is interpolated from them."""
from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any, Iterable, NamedTuple, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._native import Array, Data, Watcher, arguments, atoms_of, numbers


class Topology(NamedTuple):
    """Three Chern numbers, the Z2 indices if there are any, and the smallest gap in eV if there are other bands."""

    chern: tuple[int, ...]
    z2: tuple[int, ...] | None
    gap: float | None


class Transport(NamedTuple):
    """Boltzmann's 3×3 tensors, in SI units."""

    conductivity: Array
    sigma_s: Array
    seebeck: Array
    kappa: Array


@dataclass(frozen=True, eq=False)
class Model:
    """H(k) = Σ exp(ik·R) H(R), with `hoppings[r, m, n]` = ⟨m 0|H|n R⟩ for R = `vectors[r]`, and orbitals at Cartesian `centres`.

    The rows of `cell` are the lattice vectors, and k-points are in reciprocal vectors. `position[axis, r, m, n]`, if it is given, is the
    whole position operator. A mesh is three counts, or one for all. Energies must rise in equal steps. Further keyword arguments are
    `device` and `threads`; and for a sum over a mesh `width` in eV (adaptive by default), `smearing` ("gauss", "cold" or "fermi-dirac"),
    `order` and `progress`.
    """

    cell: ArrayLike
    centres: ArrayLike
    vectors: ArrayLike = field(repr=False)
    hoppings: ArrayLike = field(repr=False)
    position: ArrayLike | None = field(default=None, repr=False)
    atoms: Sequence[tuple[str, ArrayLike]] = ()
    spinors: bool | None = None
    _origin: tuple[str, dict[str, float]] | None = field(default=None, repr=False, init=False)

    @staticmethod
    def load(name: str | os.PathLike[str], **parameters: float) -> Model:
        """As the command takes them: "silicon", "kane-mele" or "haldane" with its parameters, or a _hr.dat or _tb.dat."""
        path = os.path.abspath(name) if os.path.isfile(name) else os.fspath(name)
        model = model_of(Data(model=path, options=arguments({"set": parameters})), pointlike=True)
        object.__setattr__(model, "_origin", (path, parameters))
        return model

    @staticmethod
    def from_seed(seed: str | os.PathLike[str]) -> Model:
        """What `wanniergpu post` would interpolate: a finished seed's checkpoint, or its _tb.dat."""
        return model_of(Data(seed=seed))

    @staticmethod
    def from_bonds(cell: ArrayLike, centres: ArrayLike, bonds: Iterable[tuple[int, int, Sequence[int], complex]]) -> Model:
        """From (m, n, R, ⟨m 0|H|n R⟩). Give each bond once: its Hermitian conjugate is added."""
        listed = list(bonds)
        places, values = [[m, n, *r] for m, n, r, _ in listed], [bond[3] for bond in listed]
        return model_of(Data(cell=cell, centres=centres, bonds=places, values=values), pointlike=True)

    def bands(self, points: ArrayLike, **options: Any) -> Array:
        """The energies at [point, band]."""
        return self._at(points, "energies", options)

    def velocities(self, points: ArrayLike, **options: Any) -> Array:
        """∇ₖE in eV Å, at [point, band, axis]."""
        return self._at(points, "velocities", options, with_velocities=1)

    def berry_curvature(self, points: ArrayLike, fermi_energy: float, **options: Any) -> Array:
        """That of the states below the Fermi energy, in Å², at [point, axis]."""
        return self._at(points, "curvatures", options, fermi_energy=fermi_energy)

    def topology(self, bands: range | str | None = None, **options: Any) -> Topology:
        """The integers of some bands, such as range(2), with no grid to choose."""
        found = self._source({"bands": bands, **options}).run("topology").warn().summary()
        return Topology(tuple(found["chern"]), found["z2"] and tuple(found["z2"]), found.get("gap", {}).get("energy"))

    def dos(self, mesh: ArrayLike, energies: ArrayLike, functions: Sequence[int] | None = None, **options: Any) -> Array:
        """States per eV and cell, with each band counted once; or their part on some functions."""
        return np.asarray(self._sum("dos", mesh, energies, {"functions": functions}, **options)["spectrum"][0])

    def hall_conductivity(
        self, mesh: ArrayLike, fermi_energies: ArrayLike, refinement: int = 1, threshold: float = 100, **options: Any
    ) -> Array:
        """(σ_yz, σ_zx, σ_xy) in S/cm, for one Fermi energy or at [energy, component]."""
        spectrum = self._sum("ahc", mesh, fermi_energies, {"refinement": refinement, "threshold": threshold}, **options)["spectrum"]
        return np.asarray(spectrum[:3].T.reshape(*np.shape(fermi_energies), 3))

    def optical_conductivity(
        self, mesh: ArrayLike, photon_energies: ArrayLike, fermi_energy: float, highest_energy: float | None = None, **options: Any
    ) -> dict[str, Array]:
        """In S/cm and complex: "s_xx" … "s_yz" and "a_yz", "a_zx" and "a_xy", as in the files of `post`; and "jdos"."""
        data = self._sum("kubo", mesh, photon_energies, {"fermi_energy": fermi_energy, "highest_energy": highest_energy}, **options)
        found = dict(zip(data.text("names").split(), data["spectrum"]))
        return {"jdos": found["jdos"], **{name[3:]: found[name] + 1j * found["im" + name[2:]] for name in found if name[:2] == "re"}}

    def transport(
        self, mesh: ArrayLike, energies: ArrayLike, potentials: ArrayLike, temperature: float, relaxation_time: float = 10,
        electrons_per_state: int = 2, normal: int | None = None, **options: Any
    ) -> Transport:
        """For each chemical potential, at a temperature in K and a time in fs. The `energies` must reach many kT beyond the potentials."""
        data = self._sum("tdf", mesh, energies, {"relaxation_time": relaxation_time, "electrons_per_state": electrons_per_state}, **options)
        given = {"names": data.text("names"), "spectrum": data["spectrum"], "energies": energies, "temperature": temperature}
        tensors = np.array([Data(potential=mu, normal=normal, **given).run("transport")["tensors"] for mu in np.ravel(potentials)])
        return Transport(*(tensors[:, n].reshape(*np.shape(potentials), 3, 3) for n in range(4)))

    def _source(self, options: dict[str, object]) -> Data:
        """A model that was loaded keeps its name, and so what its files say of its bands and atoms."""
        if self._origin is None:
            return self._data(options, spinors=self.spinors, **atoms_of(self.atoms))
        return Data(model=self._origin[0], options=arguments({**options, "set": self._origin[1]}))

    def _data(self, options: dict[str, object], /, **values: object) -> Data:
        arrays = {name: getattr(self, name) for name in ("cell", "centres", "vectors", "hoppings", "position")}
        return Data(options=arguments(options), **arrays, **values)

    def _at(self, points: ArrayLike, name: str, options: dict[str, object], **values: object) -> Array:
        listed = numbers("points", points)
        found = self._data(options, points=listed.reshape(-1, 3) if listed.shape[-1:] == (3,) else listed, **values).run("bands")[name]
        return found.reshape(listed.shape[:-1] + found.shape[1:])

    def _sum(
        self, task: str, mesh: ArrayLike, energies: ArrayLike, values: dict[str, object], width: float | None = None,
        smearing: str = "gauss", order: int = 0, progress: Watcher = None, **options: Any
    ) -> Data:
        return self._data(
            options, mesh=[mesh] * 3 if np.ndim(mesh) == 0 else mesh, energies=np.atleast_1d(energies), width=width, smearing=smearing,
            order=order, **values).run(task, progress)


def model_of(data: Data, pointlike: bool = False) -> Model:
    """Its arrays cannot be changed in place: `dataclasses.replace` makes another model."""
    data.run("model")
    cell, centres, vectors, hoppings = data["cell"], data["centres"], data["vectors"].astype(int), data["hoppings"]
    for array in (cell, centres, vectors, hoppings):
        array.flags.writeable = False
    return Model(cell, centres, vectors, hoppings, None if pointlike else data["position"])
