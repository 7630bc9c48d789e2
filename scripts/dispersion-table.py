#!/usr/bin/python3
"""Print xrd/dispersion.txt: f' and f'' from gemmi, at the energies that linear interpolation needs."""

import gemmi
import numpy as np

TOLERANCE = 0.03  # electrons
ENERGIES = np.unique(np.round(np.geomspace(3000, 130000, 12000)))  # eV


def knots(values: np.ndarray, low: int, high: int) -> list[int]:
    """Return the rows after low, up to high, between which straight lines in log E are good enough."""
    x = np.log(ENERGIES[low:high + 1])
    line = values[low] + np.outer((x - x[0]) / (x[-1] - x[0]), values[high] - values[low])
    errors = np.abs(line - values[low:high + 1]).max(axis=1)
    if errors.max() < TOLERANCE:
        return [high]
    worst = low + int(errors.argmax())
    return knots(values, low, worst) + knots(values, worst, high)


for z in range(3, 93):
    table = np.array([gemmi.cromer_liberman(z=z, energy=e) for e in ENERGIES])
    rows = [0] + knots(table, 0, len(ENERGIES) - 1)
    print(gemmi.Element(z).name, *(f"{ENERGIES[i]:.0f} {table[i, 0]:.2f} {table[i, 1]:.2f}" for i in rows))
