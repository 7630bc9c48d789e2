"""The peer of comlmp refine: a Rietveld refinement by ObjCryst++, against a Cu Kα scan in three columns.

usage: objcryst_refine.py CIF SCAN

It frees the same kinds of parameter in the usual order, but for texture. The last line printed has Rwp, and the
CPU seconds from reading the files to the last cycle.
"""

import json
import math
import sys
import time

import gemmi
import numpy as np
from pyobjcryst import refinableobj
from pyobjcryst.crystal import create_crystal_from_cif
from pyobjcryst.lsq import LSQ
from pyobjcryst.powderpattern import PowderPattern

BACKGROUND_POINTS = 24
CYCLES = 10  # at most, in a stage
CONVERGED = 0.002  # the last stage is repeated until Rwp falls by less than this share
STAGES = [
    ["Zero", "W", refinableobj.refpartype_unitcell_length],
    ["U", "V", "Eta0", "Eta1", "2ThetaDispl", refinableobj.refpartype_scattdata_background],
    ["Asym0", "Asym1"],
]


def structural_parameters(cif: str) -> list[str]:
    """Name each site's B, and those of its coordinates that can change alone. ObjCryst knows no site symmetry."""
    small, names = gemmi.read_small_structure(cif), []
    operations = gemmi.find_spacegroup_by_name(small.spacegroup_hm).operations()

    def symmetry(position: np.ndarray) -> int:
        offsets = np.array([operation.apply_to_xyz(position) for operation in operations]) - position
        return int(np.sum(np.abs(offsets - np.round(offsets)).max(axis=1) < 1e-3))

    for k, site in enumerate(small.sites):
        position = np.array(site.fract.tolist())
        free = [name for name, step in zip("xyz", 0.01 * np.eye(3)) if symmetry(position + step) == symmetry(position)]
        names += [name + "~" * k for name in [*free, "Biso"]]  # ObjCryst's way of telling equal names apart
    return names


def main(cif: str, scan: str) -> None:
    structure = structural_parameters(cif)
    start = time.process_time()
    crystal = create_crystal_from_cif(cif, oneScatteringPowerPerElement=False)
    pattern = PowderPattern()
    pattern.ImportPowderPattern2ThetaObsSigma(scan)
    pattern.SetWavelength("Cu")
    angles, background = pattern.GetPowderPatternX(), pattern.AddPowderPatternBackground()
    level = np.full(BACKGROUND_POINTS, np.quantile(pattern.GetPowderPatternObs(), 0.1))
    background.SetInterpPoints(np.linspace(angles.min(), angles.max(), BACKGROUND_POINTS), level)
    pattern.AddPowderPatternDiffraction(crystal).SetReflectionProfilePar(fwhmCagliotiW=np.radians(0.1) ** 2)
    pattern.Prepare()
    pattern.FitScaleFactorForRw()
    fit = LSQ()
    fit.SetRefinedObj(pattern, 0, True, True)
    fit.PrepareRefParList(True)
    fit.GetCompiledRefinedObj().FixAllPar()
    fit.SetParIsFixed(refinableobj.refpartype_scattdata_scale, False)
    for stage in [*STAGES, structure]:
        for parameter in stage:
            fit.SetParIsFixed(parameter, False)
        fit.SafeRefine(nbCycle=CYCLES, useLevenbergMarquardt=True, silent=True)
    before = math.inf
    while pattern.GetRw() < (1 - CONVERGED) * before:
        before = pattern.GetRw()
        fit.SafeRefine(nbCycle=CYCLES, useLevenbergMarquardt=True, silent=True)
    print(json.dumps({"rwp": pattern.GetRw(), "seconds": time.process_time() - start}))


if __name__ == "__main__":
    main(*sys.argv[1:])
