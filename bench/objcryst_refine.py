"""The peer of comlmp refine: a Rietveld refinement by ObjCryst++, against a Cu Kα scan in three columns.

usage: objcryst_refine.py CIF SCAN

It frees the same kinds of parameter in the usual order, but for texture. The last line printed has Rwp, and the
seconds from reading the files to the last cycle.
"""

import json
import sys
import time

import numpy as np
from pyobjcryst import refinableobj
from pyobjcryst.crystal import create_crystal_from_cif
from pyobjcryst.lsq import LSQ
from pyobjcryst.powderpattern import PowderPattern

BACKGROUND_POINTS = 24
CYCLES = 10  # at most, in a stage
STAGES = [
    ["Zero", "a", "b", "c", "W"],
    ["U", "V", "Eta0", "Eta1", "2ThetaDispl", refinableobj.refpartype_scattdata_background],
    ["Asym0", "Asym1"],
    [refinableobj.refpartype_scatt_transl, refinableobj.refpartype_scattpow_temperature],
]


def main(cif: str, scan: str) -> None:
    start = time.perf_counter()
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
    for stage in STAGES:
        for parameter in stage:
            fit.SetParIsFixed(parameter, False)
        fit.SafeRefine(nbCycle=CYCLES, useLevenbergMarquardt=True, silent=True)
    print(json.dumps({"rwp": pattern.GetRw(), "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(*sys.argv[1:])
