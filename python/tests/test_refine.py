import subprocess
import warnings

import numpy as np
import pytest
from ase.io import read, write
from ase.spacegroup import crystal

from comlmp import InputError, refine
from comlmp._program import executable


def hexagonal(x):
    """Return a crystal with oxygen at (x, 2x, 1/4), a position that careless rounding would leave."""
    return crystal("MgO", [(0, 0, 0), (x, 2 * x, 0.25)], spacegroup=194, cellpar=[5.3, 5.3, 6.1, 90, 90, 120])


@pytest.fixture
def scan():
    write("true.extxyz", hexagonal(0.1777), columns=["symbols", "positions"], write_info=False)
    command = [executable(), "xrd", "true.extxyz", "--out", "scan.xy", "--noise", "--background", "50", "--b", "0.7"]
    subprocess.run(command, check=True, capture_output=True)
    return "scan.xy"


def test_refines_atoms_against_an_array(scan):
    [atoms] = refine(hexagonal(0.187), np.loadtxt(scan), wavelength="CuKa", fix=["texture", "absorption"])
    assert atoms.info["space_group_number"] == 194 and atoms.info["goodness_of_fit"] < 1.1
    assert atoms.get_scaled_positions()[2] == pytest.approx([0.1777, 0.3554, 0.25], abs=0.002)
    assert atoms.arrays["b"] == pytest.approx(0.7, abs=0.4)


def read_by_gemmi(path):
    return pytest.importorskip("gemmi").read_small_structure(path).get_all_unit_cell_sites()


def read_by_pymatgen(path):
    return pytest.importorskip("pymatgen.core").Structure.from_file(path)


@pytest.mark.parametrize("reader", [read, read_by_gemmi, read_by_pymatgen])
def test_other_programs_read_the_cif_without_a_warning(scan, reader):
    refine("true.extxyz", scan, out="out")
    reader("out/refined.cif")  # importing may warn
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(reader("out/refined.cif")) == 8


def test_partial_occupancies_are_not_dropped(scan):
    atoms = hexagonal(0.1777)
    atoms.info["occupancy"] = {"0": {"Mg": 0.5}}
    with pytest.raises(InputError, match="partly occupied"):
        refine(atoms, scan)
