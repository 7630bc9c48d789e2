"""ASE calculators whose values come from the program."""

from typing import Any, Optional, Sequence

import numpy as np
from ase import Atoms
from ase.calculators.calculator import Calculator, all_changes

from ._program import Program, require_crystal


class _Served(Calculator):
    """Keeps one program running for as long as the cell and the elements stay the same."""

    implemented_properties = ["energy", "free_energy", "forces"]

    def __init__(self, quantity: str, weight: float, options: dict[str, Any]):
        atoms = options.pop("atoms", None)
        super().__init__()
        self.options = options
        self._quantity, self._weight = quantity, weight
        self._program: Optional[Program] = None
        if atoms is not None:
            atoms.calc = self

    def calculate(self, atoms: Optional[Atoms] = None, properties: Sequence[str] = ("energy",),
                  system_changes: Sequence[str] = all_changes) -> None:
        super().calculate(atoms, properties, system_changes)
        if not self._program or {"cell", "numbers", "pbc"} & set(system_changes):
            self.close()
            require_crystal(self.atoms)
            self._program = Program(["serve", self._quantity], {**self.options, "start": self.atoms})
        try:
            self._program.send(self.atoms.positions.ravel().tolist())
            answer = self._program.receive()
        except BaseException:
            self.close()  # after an interrupt, its next answer would belong to this question
            raise
        energy, forces = self._weight * answer["value"], -self._weight * np.reshape(answer["gradient"], (-1, 3))
        self.results = {"energy": energy, "free_energy": energy, "forces": forces}

    def set(self, **options: Any) -> dict[str, Any]:
        """Change options, as given to the constructor."""
        if options:
            self._weight = options.get("weight", self._weight)
            self.options = {name: value for name, value in {**self.options, **options}.items() if name != "weight"}
            self.close()
            self.reset()
        return options

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts a program of its own."""
        return {**self.__dict__, "_program": None}

    def close(self) -> None:
        """End the program. The next calculation starts it again."""
        if self._program:
            self._program.close()
        self._program = None


class Diffraction(_Served):
    """The diffraction cost as an energy: `weight` × D in eV, with its forces.

    D is the share of the calculated intensity that falls where no peak was observed. The options describe the data, as
    for `solve`: `peaks` or `pattern`, `wavelength`, `range` and so on.
    """

    def __init__(self, *, weight: float = 1.0, **options: Any):
        super().__init__("diffraction", weight, options)


class Potential(_Served):
    """The energy and forces of one of comlmp's potentials, from LAMMPS."""

    def __init__(self, potential: str = "auto", **options: Any):
        super().__init__("energy", 1.0, {"potential": potential, **options})
