"""Print, as JSON, what ASE, pymatgen and gemmi read from each file named."""

import json
import sys
import warnings

import ase.data
import ase.io
import gemmi
from pymatgen.core import Structure
from pymatgen.io.lammps.data import LammpsData
from pymatgen.io.res import ResIO
from pymatgen.io.vasp import Poscar

warnings.simplefilter("ignore")


def structure(cell, sites):
    elements, positions, occupancies = zip(*sites)
    return dict(
        cell=[list(v) for v in cell],
        elements=elements,
        positions=[list(p) for p in positions],
        occupancies=occupancies,
    )


def from_ase(path, **options):
    atoms = ase.io.read(path, 0, **options)
    if options.get("format") == "lammps-data":  # older versions number the types and stop there
        atoms.numbers = [abs(ase.data.atomic_masses - m).argmin() for m in atoms.get_masses()]
    return structure(atoms.cell, zip(atoms.symbols, atoms.get_scaled_positions(), [1] * len(atoms)))


def from_pymatgen(s):
    return structure(s.lattice.matrix, [(e.symbol, a.frac_coords, v) for a in s for e, v in a.species.items()])


def from_gemmi(path):
    small = gemmi.read_small_structure(path)
    sites = [(s.element.name, s.fract.tolist(), s.occ) for s in small.get_all_unit_cell_sites()]
    return structure(ase.cell.Cell.new(small.cell.parameters), sites)


READERS = {
    "cif": {
        "ASE": from_ase,
        "gemmi": from_gemmi,
        "pymatgen": lambda p: from_pymatgen(Structure.from_file(p)),
    },
    "extxyz": {"ASE": from_ase},
    "poscar": {
        "ASE": lambda p: from_ase(p, format="vasp"),
        "pymatgen": lambda p: from_pymatgen(Poscar.from_file(p, check_for_POTCAR=False).structure),
    },
    "lammps": {
        "ASE": lambda p: from_ase(p, format="lammps-data", style="atomic"),
        "pymatgen": lambda p: from_pymatgen(LammpsData.from_file(p, atom_style="atomic").structure),
    },
    "res": {"ASE": from_ase, "pymatgen": lambda p: from_pymatgen(ResIO.structure_from_file(p))},
}

readings = []
for kind, path in zip(sys.argv[1::2], sys.argv[2::2]):
    for peer, read in READERS[kind].items():
        try:
            readings.append(dict(path=path, peer=peer, structure=read(path)))
        except Exception as error:
            readings.append(dict(path=path, peer=peer, error=repr(error)))
print(json.dumps(readings))
