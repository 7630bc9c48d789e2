import numpy as np
import pytest
from ase.build import bulk
from conftest import SILICON_DATA, scrambled

from comlmp import ComlmpError, Diffraction, InputError, Potential


@pytest.mark.parametrize("calc", [Diffraction(weight=3, **SILICON_DATA), Potential("tersoff")])
def test_forces_agree_with_finite_differences(calc):
    atoms = scrambled("Si8", 5.431)
    atoms.calc = calc
    direction, h = np.random.default_rng(2).normal(size=(8, 3)), 1e-6
    slope = -np.vdot(atoms.get_forces(), direction)
    atoms.positions += h * direction
    ahead = atoms.get_potential_energy()
    atoms.positions -= 2 * h * direction
    assert abs(slope) > 0.01
    assert (ahead - atoms.get_potential_energy()) / (2 * h) == pytest.approx(slope, rel=1e-5)


def test_diffraction_tells_the_crystal_from_disorder():
    calc = Diffraction(**SILICON_DATA)
    assert calc.get_potential_energy(bulk("Si", a=5.431)) == pytest.approx(0, abs=1e-9)
    assert calc.get_potential_energy(scrambled("Si8", 5.431)) > 0.3


def test_potential_follows_the_cell():
    calc = Potential()
    assert calc.get_potential_energy(bulk("Si", a=5.432)) / 2 == pytest.approx(-4.6296, abs=1e-4)
    assert calc.get_potential_energy(bulk("Si", a=5.7)) / 2 > -4.6


def test_bad_input_says_why():
    with pytest.raises(InputError, match="tersoff"):
        Potential("tersoff").get_potential_energy(bulk("Cu"))


def test_a_missing_program_says_what_to_do(monkeypatch):
    monkeypatch.setenv("COMLMP", "/nonexistent/comlmp")
    with pytest.raises(ComlmpError, match="make install"):
        Potential().get_potential_energy(bulk("Si"))
