import json
import subprocess
import tempfile
from contextlib import contextmanager
from itertools import islice

import numpy as np
import pytest
from ase import Atoms
from ase.calculators.emt import EMT
from ase.calculators.socketio import SocketClient
from ase.io import read
from conftest import ALLOY_DATA, SILICON_DATA, CountingEMT, is_ordered_alloy

from comlmp import InputError, solve
from comlmp._program import executable

pytestmark = pytest.mark.filterwarnings("ignore:doubtful")  # as a few trials may be


def test_returns_ranked_atoms():
    structures = solve("Si8", np.eye(3) * 5.431, trials=8, out="run", **SILICON_DATA)
    assert [atoms.info["rank"] for atoms in structures] == list(range(1, len(structures) + 1))
    assert structures[0].info["space_group_number"] == 227
    assert structures[0].get_potential_energy() / 8 == pytest.approx(-4.6296, abs=1e-3)
    assert len(read("run/trials.extxyz", ":")) == 8


def test_takes_the_calculator_of_atoms(alloy):
    best = solve(alloy, trials=2, symmetrize=True, **ALLOY_DATA)[0]
    assert best.info["space_group_number"] == 221 and is_ordered_alloy(best)
    assert alloy.calc.calculations > 0


def test_warns_of_a_failed_search():
    with pytest.warns(UserWarning, match="not solved"):
        solve("Si8", [5.431] * 3 + [90] * 3, **{**SILICON_DATA, "peaks": [23.15]}, trials=2, steps=50)


def test_a_calculators_exception_reaches_the_script(alloy):
    with pytest.raises(ArithmeticError, match="SCF"):
        solve(alloy, calc=CountingEMT(fail_at=3), **ALLOY_DATA)


def test_bad_input_says_why():
    with pytest.raises(InputError, match="Xx"):
        solve("Xx8", [5.431] * 3 + [90] * 3, **SILICON_DATA)


@contextmanager
def waiting_search():
    """Start the command line with --ipi, and connect ASE's own client to it."""
    np.savetxt("peaks.txt", ALLOY_DATA["peaks"])
    with tempfile.TemporaryDirectory(prefix="ipi_", dir="/tmp") as folder, subprocess.Popen(
        [executable(), "solve", "--formula", "Cu3Au", "--cell", "3.75,3.75,3.75,90,90,90", "--peaks", "peaks.txt",
         "--wavelength", "1.5406", "--trials", "2", "--ipi", f"{folder}/socket", "--out", "run", "--json"],
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8",
    ) as search:
        try:
            assert "Cu3Au, in this order" in next(line for line in search.stderr if line.startswith("waiting"))
            yield search, SocketClient(unixsocket=folder.removeprefix("/tmp/ipi_") + "/socket")
        finally:
            search.kill()


def test_command_line_solves_with_ases_client():
    with waiting_search() as (search, client):
        client.run(Atoms("Cu3Au", pbc=True, calculator=EMT()))
        output, _ = search.communicate()
    assert search.returncode == 0
    best = read("run/best.cif")
    assert is_ordered_alloy(best)
    assert json.loads(output)["candidates"][0]["energy"] == pytest.approx(EMT().get_potential_energy(best), abs=1e-3)


def test_command_line_reports_a_client_that_hangs_up():
    with waiting_search() as (search, client):
        list(islice(client.irun(Atoms("Cu3Au", pbc=True, calculator=EMT()), use_stress=False), 3))
        client.close()
        _, errors = search.communicate()
    assert search.returncode == 1 and "client hung up" in errors
