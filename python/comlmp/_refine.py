"""A Rietveld refinement as one call."""

import os
import tempfile
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any, Sequence, Union

import numpy as np
from ase import Atoms

from ._errors import InputError
from ._flags import _write_structure
from ._program import Program, require_crystal

Phase = Union[Atoms, str, "os.PathLike[str]"]


def refine(structures: Union[Phase, Sequence[Phase]], pattern: Any = None, **options: Any) -> list[Atoms]:
    """Refine one structure, or the phases of a mixture, against a scan. Return the phases in the order given.

    Each is the whole cell in its standard setting, with the arrays `b` (in Å²), `occupancy` and `position_sigma`
    (fractional, that of the atom's site). Its `info` has `rwp`, `goodness_of_fit`, `r_bragg`, `weight_percent`,
    `weight_sigma`, `space_group`, `cell_sigma`, `sites` and `notes`.

    Args:
        structures: Atoms or a structure file, or a list of them. Give a file if sites are partly occupied.
        pattern: the file of the scan, or rows of 2θ and intensity.
        options: flags of `comlmp refine`, such as `wavelength`, `out`, `range`, `fix`, `neutron`.
    """
    phases = [structures] if isinstance(structures, (Atoms, str, os.PathLike)) else structures
    with tempfile.TemporaryDirectory(prefix="comlmp-") as scratch:
        files = [_file_of(phase, Path(scratch) / f"phase-{k}.extxyz") for k, phase in enumerate(phases, 1)]
        with closing(Program(["refine", *files], {"pattern": pattern, **options, "json": True})) as program:
            result = program.result()
            for text in program.warnings():
                warnings.warn(text, stacklevel=2)
    return [_atoms_of(phase, result) for phase in result["phases"]]


def _file_of(phase: Phase, path: Path) -> str:
    if not isinstance(phase, Atoms):
        return os.path.abspath(phase)
    require_crystal(phase)
    shares = [share for site in phase.info.get("occupancy", {}).values() for share in site.values()]
    if min([1.0, *shares, *phase.arrays.get("occupancy", [])]) < 1:
        raise InputError("these Atoms have partly occupied sites; give their CIF instead")
    return _write_structure(path, phase)


def _atoms_of(phase: dict[str, Any], result: dict[str, Any]) -> Atoms:
    structure, sites = phase["standard"], phase["sites"]
    atoms = Atoms(structure["elements"], cell=structure["cell"], scaled_positions=structure["positions"], pbc=True)
    for key in ("b", "occupancy", "position_sigma"):
        values = np.array([site[key] for site in sites], float)
        atoms.new_array(key, np.repeat(values, [site["multiplicity"] for site in sites], axis=0))
    atoms.info = {key: phase[key] for key in ("r_bragg", "weight_percent", "weight_sigma", "cell_sigma", "sites")}
    atoms.info.update(rwp=result["rwp"], goodness_of_fit=result["goodness_of_fit"], notes=result.get("notes", []),
                      space_group=phase["group"]["symbol"], space_group_number=phase["group"]["number"])
    return atoms
