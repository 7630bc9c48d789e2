import subprocess

import numpy as np
import pytest
from ase.build import bulk
from ase.io import write

from comlmp import InputError, index
from comlmp._program import executable

QUARTZ = [20.860, 26.640, 36.544, 39.465, 40.300, 42.450, 45.793, 50.139, 54.875, 55.325, 59.960, 64.036, 67.744]


def test_indexes_angles():
    best = index(QUARTZ, wavelength="CuKa", formula="SiO2")[0]
    assert best["cell"] == pytest.approx([4.913, 4.913, 5.405, 90, 90, 120], abs=0.003)
    assert (best["system"], best["centring"], best["unindexed"]) == ("hexagonal", "P", [])


def test_indexes_a_scan_as_a_file_and_as_an_array():
    write("silicon.cif", bulk("Si", a=5.431, cubic=True))
    command = [executable(), "xrd", "silicon.cif", "--out", "scan.xy", "--noise", "--range", "20,140"]
    subprocess.run(command, check=True, capture_output=True)
    for scan in ("scan.xy", np.loadtxt("scan.xy")):
        best = index(scan, wavelength="CuKa")[0]
        assert best["centring"] == "F" and best["cell"][0] == pytest.approx(5.431, abs=0.002)


def test_says_when_it_finds_nothing():
    with pytest.warns(UserWarning, match="no cell is convincing"):
        index([11.31, 14.92, 17.05, 21.77, 22.48, 25.13, 28.91, 29.37], wavelength="CuKa", rounds=1)
    with pytest.raises(InputError, match="at least 2 peaks"):
        index([20.0], wavelength="CuKa")
