"""Turns keyword arguments into command-line flags."""

import os
from pathlib import Path
from typing import Any, Mapping

import numpy as np
from ase import Atoms


def flags(options: Mapping[str, Any], folder: Path) -> list[str]:
    """Return the flags for the options. Structures and tables are passed as files in `folder`."""
    result = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool):
            result += [flag] if value else []
        elif value is not None:
            result += [f"{flag}={text}" for text in _texts(name, value, folder)]
    return result


def _texts(name: str, value: Any, folder: Path) -> list[str]:
    if isinstance(value, (str, os.PathLike)):
        return [os.fsdecode(value)]
    if isinstance(value, Atoms):
        return [_write_structure(folder / f"{name}.extxyz", value)]
    if np.ndim(value) < 2:
        return [_join(value, ",")]
    if name in ("peaks", "pattern", "neutron"):
        path = folder / f"{name}.xy"
        np.savetxt(path, value, fmt="%.12g")
        return [str(path)]
    return [_join(row, ",") for row in value]


def _join(values: Any, separator: str) -> str:
    return separator.join(map(str, np.ravel(values).tolist()))


def _write_structure(path: Path, atoms: Atoms) -> str:
    # ASE's writer rounds to eight decimals, and a calculator would take the rounding for a move.
    lines = [str(len(atoms)), f'Lattice="{_join(atoms.cell.array, " ")}" Properties=species:S:1:pos:R:3 pbc="T T T"']
    lines += [f"{atom.symbol} {_join(atom.position, ' ')}" for atom in atoms]
    path.write_text("\n".join(lines) + "\n")
    return str(path)
