import numpy as np
import pytest
from ase import Atoms
from ase.calculators.emt import EMT

# Cu3Au's angles and intensities, from pymatgen.
ALLOY_DATA = {
    "peaks": [(23.71, 32), (33.78, 27), (41.68, 100), (48.51, 48), (54.69, 15), (60.42, 11), (71.04, 29), (76.08, 7)],
    "wavelength": 1.5406,
}
SILICON_DATA = {"peaks": [28.450, 47.315, 56.138], "range": (20, 60), "wavelength": 1.541}


class CountingEMT(EMT):
    """Counts its calculations, and raises in the one with the number `fail_at`."""

    def __init__(self, fail_at=None):
        super().__init__()
        self.calculations, self.fail_at = 0, fail_at

    def calculate(self, *args, **kwargs):
        self.calculations += 1
        if self.calculations == self.fail_at:
            raise ArithmeticError("SCF did not converge")
        super().calculate(*args, **kwargs)


def scrambled(symbols, edge):
    """Return atoms at random in a cube, which is turned so that a change of orientation would show."""
    atoms = Atoms(symbols, cell=[edge] * 3, pbc=True)
    atoms.set_scaled_positions(np.random.default_rng(1).random((len(atoms), 3)))
    atoms.rotate(37, (1, 2, 3), rotate_cell=True)
    return atoms


def is_ordered_alloy(atoms):
    distances = atoms.get_all_distances(mic=True)[np.triu_indices(4, 1)]
    return np.allclose(distances, 3.75 / np.sqrt(2), atol=0.03)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def alloy():
    atoms = scrambled("CuAuCuCu", 3.75)
    atoms.calc = CountingEMT()
    return atoms
