"""The main job, with the plugin that ParaView finds by itself: main_job.py PREFIX."""
import sys
from pathlib import Path

import numpy as np
import stress_recovery
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

prefix = Path(sys.argv[1]).resolve()
loaded = {Path(line.split(maxsplit=5)[5]) for line in Path("/proc/self/maps").read_text().splitlines()
          if "StressRecovery.so" in line or "libvtkSVE" in line}
assert loaded, "no plugin is loaded"
for file in (*loaded, Path(stress_recovery.__file__).resolve()):
    assert prefix in file.parents, f"{file} is not of the install"

sample = simple.OpenDataFile(str(prefix / "share/doc/stress-recovery/Data/venturi.pvd"))
result = simple.StressVelocityEstimator(sample, Mask=["POINTS", "FluidFraction"], Viscosity=0.0035,
                                        Periodic=1)
result.UpdatePipeline(0.3)
arrays = servermanager.Fetch(result).GetPointData()
recovered, true = (vtk_to_numpy(arrays.GetArray(name)) for name in ("RecoveredPressure", "TruePressure"))
fluid = np.isfinite(recovered)
error = np.std((recovered - true)[fluid]) / np.std(true[fluid])
print(f"pressure error {error:.1%}")
assert error < 0.05
