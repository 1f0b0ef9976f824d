"""Formulation 'Paper' gives the cell pressures of an independent code, on DOLFINx and MUMPS, to 1e-6.

The meshes are jittered and the velocity is noisy, so that every term counts.
usage: pvpython peer_agreement.py PEER_SCRIPT
"""
import sys

import numpy as np
from cases import DENSITY, PERIOD, VISCOSITY, Case, run_peer
from paraview import simple
from support import mesh, run, source, with_arrays
from vtkmodules.vtkCommonDataModel import VTK_TETRA, VTK_TRIANGLE

TOLERANCE = 1e-6
SMALL_CASES = [Case("Triangles", (60, 20), 4, simplices=True),
               Case("Tetrahedra", (20, 6, 6), 4, simplices=True, tube=True)]


def differences(script, case, generator):
    """For each solver, the greatest difference in any cell and frame, as a part of the frame's range."""
    points, cells = case.mesh()
    points += generator.uniform(-0.15, 0.15, points.shape) * case.spacing
    velocity = np.array([case.flow(points, t)[0] for t in case.times])
    velocity += generator.normal(0, 0.02 * np.abs(velocity).max(), velocity.shape)
    expected = run_peer(script, points, cells, velocity, PERIOD / case.frames)[1]

    grid = mesh(points, cells, VTK_TRIANGLE if case.dimension == 2 else VTK_TETRA)
    frames = source([with_arrays(grid, {"velocity": frame}) for frame in velocity], case.times)
    for solver in ("Direct", "Iterative"):
        estimator = simple.StressVelocityEstimator(
            Input=frames, Formulation="Paper", Periodic=1, Density=DENSITY, Viscosity=VISCOSITY,
            LinearSolver=solver, LengthScale=np.linalg.norm(np.ptp(points, axis=0)))
        found = np.array([run(estimator, t).cells["RecoveredPressure"] for t in case.times])
        yield (np.abs(found - expected).max(axis=1) / np.ptp(expected, axis=1)).max()


def main(script):
    generator, worst = np.random.default_rng(1), 0.0
    print("| Cells | Direct | Iterative |\n|---|---|---|")
    for case in SMALL_CASES:
        found = list(differences(script, case, generator))
        print(f"| {case.title} | {found[0]:.1e} | {found[1]:.1e} |", flush=True)
        worst = np.max([worst, *found])
    sys.exit(0 if worst <= TOLERANCE else 1)


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
