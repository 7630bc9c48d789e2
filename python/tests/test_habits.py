"""What users of ASE pass to other optimizers and calculators."""

import copy
import pickle
import subprocess
from datetime import timedelta

import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk
from ase.io import write
from conftest import SILICON_DATA, scrambled

from comlmp import COM, InputError, Potential, solve
from comlmp._program import executable

pytestmark = pytest.mark.filterwarnings("ignore:doubtful", "ignore:not solved")


@pytest.mark.parametrize("formula, cell", [
    ("Si8", [5.431] * 3),
    (["Si"] * 8, 5.431),
    ({"Si": 8}, bulk("Si", a=5.431, cubic=True).cell),
    (Atoms("Si8").symbols, np.array([5.431])),
    (Atoms("Si8").symbols.formula, "0.5431 nm"),
])
def test_formulas_and_cells(formula, cell):
    best = solve(formula, cell, trials=1.0, jobs=1, supercell=1, time=timedelta(minutes=1), **SILICON_DATA)[0]
    assert best.get_chemical_formula() == "Si8"
    assert best.cell.cellpar() == pytest.approx([5.431] * 3 + [90] * 3)


def test_a_pattern_as_two_arrays():
    write("si.cif", bulk("Si", a=5.431))
    subprocess.run([executable(), "xrd", "si.cif", "--range", "20,60", "--out", "si.xy"], check=True)
    rows = np.loadtxt("si.xy")
    fits = [solve("Si8", 5.431, pattern=pattern, wavelength="CuKa", doublet=True, trials=1, jobs=1)[0].info["R"]
            for pattern in (rows, (rows[:, 0], rows[:, 1]), rows.T)]
    assert fits[0] > 0 and fits == [fits[0]] * 3


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda atoms: pickle.loads(pickle.dumps(atoms))])
def test_calculators_can_be_copied(duplicate):
    atoms = bulk("Si", cubic=True)
    atoms.calc = Potential("tersoff")
    energy, twin = atoms.get_potential_energy(), duplicate(atoms)
    twin.rattle(0.1)
    assert twin.get_potential_energy() > energy == atoms.get_potential_energy()


def test_set_changes_a_calculator():
    calc, atoms = Potential("tersoff"), bulk("Si")
    energy = calc.get_potential_energy(atoms)
    calc.set(potential="general")
    assert calc.get_potential_energy(atoms) == Potential("general").get_potential_energy(atoms) != energy


def test_atoms_on_one_another_are_kept():
    assert Potential("tersoff").get_forces(Atoms("Si8", cell=[5.431] * 3, pbc=True)).shape == (8, 3)


def test_keywords_of_other_optimizers():
    optimizer = COM(scrambled("Si8", 5.431), restart=None, logfile=None, maxstep=0.1, master=True, **SILICON_DATA)
    assert optimizer.run() and optimizer._polisher.maxstep == 0.1


@pytest.mark.parametrize("options, message", [
    ({**SILICON_DATA, "alpha": 70}, "unknown keyword alpha"),
    ({**SILICON_DATA, "restart": "x.json"}, "cannot restart"),
    ({**SILICON_DATA, "seed": "x"}, "seed"),
    ({"pattern": np.arange(50.0)}, "shape"),
    ({"pattern": ([1, 2, 3], [1, 2])}, "shape"),
    ({"pattern": [(200, 1), (201, 1), (202, 1), (203, 1)]}, "^pattern=: "),
])
def test_messages_show_nothing_hidden(options, message):
    with pytest.raises(InputError, match=message) as error:
        COM(scrambled("Si8", 5.431), logfile=None, **options).run()
    assert "serve" not in str(error.value) and "comlmp-" not in str(error.value)
