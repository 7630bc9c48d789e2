"""Turns keyword arguments into command-line flags."""

import os
from datetime import timedelta
from pathlib import Path
from typing import Any, Mapping

import numpy as np
from ase import Atoms

from ._errors import InputError


def flags(options: Mapping[str, Any], folder: Path) -> list[str]:
    """Return the flags for the options. Structures and tables are passed as files in `folder`."""
    result = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            result += [f"{flag}={'yes' if value else 'no'}"] if name == "doublet" else [flag] if value else []
        elif value is not None:
            result += [f"{flag}={text}" for text in _texts(name, value, folder)]
    return result


def _texts(name: str, value: Any, folder: Path) -> list[str]:
    if isinstance(value, (str, os.PathLike)):
        return [os.path.expanduser(os.fsdecode(value))]
    if isinstance(value, Atoms):
        return [_write_structure(folder / f"{name}.extxyz", value)]
    if isinstance(value, timedelta):
        return [f"{value.total_seconds():f}"]
    if isinstance(value, float) and value.is_integer():  # as in trials=1e3
        return [str(int(value))]
    if name in ("peaks", "pattern", "neutron"):
        return [_write_table(name, value, folder)]
    if isinstance(value, Mapping):
        return [",".join(f"{key}={item}" for key, item in value.items())]
    if name == "supercell":
        return [_join(_repeats(value), ",")]
    if name == "phase":
        return [text for k, known in enumerate(value) for text in _texts(f"phase-{k}", known, folder)]
    if np.ndim(value) < 2:
        return [_join(value, ",")]
    return [_join(row, ",") for row in value]


def _repeats(supercell: Any) -> Any:
    if np.shape(supercell) != (3, 3):
        return [supercell] * 3 if np.ndim(supercell) == 0 else supercell
    if np.any(np.diag(np.diag(supercell)) != supercell):
        raise InputError("supercell= takes a diagonal matrix, or the three repeats along a, b and c")
    return np.diag(supercell)


def _write_table(name: str, value: Any, folder: Path) -> str:
    """Take rows of angle, intensity and perhaps uncertainty, or those columns. Peaks may be angles alone."""
    if hasattr(value, "x") and hasattr(value, "y"):  # pymatgen's patterns
        value = (value.x, value.y)
    expected = f"{name}= takes a file, two arrays (angles, intensities) of one length, or rows of the shape (n, 2)"
    try:
        table = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(expected) from None
    if table.ndim < 2 and name == "peaks":
        return _join(table, ",")
    if table.ndim != 2:
        raise InputError(f"{expected}, not the shape {table.shape}")
    rows, columns = table.shape
    arrays = isinstance(value, tuple) and all(isinstance(item, np.ndarray) for item in value)
    if rows in (2, 3) and (columns > rows or arrays):
        table = table.T
    path = folder / f"{name}.xy"
    np.savetxt(path, table, fmt="%.12g")
    return str(path)


def _join(values: Any, separator: str) -> str:
    return separator.join(map(str, np.ravel(values).tolist()))


def _write_structure(path: Path, atoms: Atoms) -> str:
    # ASE's writer rounds to eight decimals, and a calculator would take the rounding for a move.
    lines = [str(len(atoms)), f'Lattice="{_join(atoms.cell.array, " ")}" Properties=species:S:1:pos:R:3 pbc="T T T"']
    lines += [f"{atom.symbol} {_join(atom.position, ' ')}" for atom in atoms]
    path.write_text("\n".join(lines) + "\n")
    return str(path)
