"""The benchmark's geometries, its flow, and the call to the peer.

The flow is Kovasznay's at a Reynolds number of 40, seen from a frame that shakes. That is an exact and
periodic solution of the Navier-Stokes equations in which the viscous, convective and unsteady terms count.
"""
import itertools
import json
import math
import os
import subprocess
import tempfile
from dataclasses import dataclass

import numpy as np

DENSITY, VISCOSITY, REYNOLDS, PERIOD, WIDTH = 1000.0, 0.001, 40.0, 20.0, 0.02


def dot(rows, vector):
    """Without the BLAS, whose threads would go on spinning into the next timed frame."""
    return np.einsum("ij,j->i", rows, vector)


@dataclass
class Case:
    """`counts` boxes along the flow and across it, whole or cut into simplices, in a block or a tube."""
    title: str
    counts: tuple
    frames: int
    simplices: bool = False
    tube: bool = False

    def __post_init__(self):
        self.dimension, self.spacing = len(self.counts), WIDTH / self.counts[1]
        self.times = np.arange(self.frames) * PERIOD / self.frames

    def places(self, extra=0):
        """The grid's boxes, or with `extra` = 1 its corners, by their integer places with x fastest."""
        return np.indices([count + extra for count in self.counts[::-1]]).reshape(self.dimension, -1)[::-1].T

    def box_centres(self):
        return (self.places() + 0.5) * self.spacing

    def fluid(self):
        if not self.tube:
            return np.ones(np.prod(self.counts), bool)
        return np.linalg.norm(self.box_centres()[:, 1:] - WIDTH / 2, axis=1) < WIDTH / 2

    def mesh(self):
        """Points and cells. A box has its points as VTK's pixel and voxel do."""
        strides = np.cumprod([1, *(count + 1 for count in self.counts[:-1])])
        if self.simplices:
            offsets = [np.cumsum([0, *steps]) for steps in itertools.permutations(strides)]
        else:
            offsets = [[np.dot(bits[::-1], strides) for bits in np.ndindex(*[2] * self.dimension)]]
        corners = (self.places()[self.fluid()] @ strides)[:, None, None] + np.array(offsets)
        used, cells = np.unique(corners, return_inverse=True)
        return self.places(1)[used] * self.spacing, cells.reshape(-1, corners.shape[-1])

    def fluid_centres(self):
        if not self.simplices:
            return self.box_centres()[self.fluid()]
        points, cells = self.mesh()
        return points[cells].mean(axis=1)

    def unknowns(self):
        """The fluxes of each row of the stress through each face. Boundary faces count half."""
        d = self.dimension
        faces = math.factorial(d) * (d + 1) if self.simplices else 2 * d
        return d * faces * int(self.fluid().sum()) // 2

    def flow(self, x, time):
        """Velocity and pressure at the positions `x`."""
        wavelength = 2 * WIDTH
        speed = REYNOLDS * VISCOSITY / (DENSITY * wavelength)
        decay = REYNOLDS / 2 - np.hypot(REYNOLDS / 2, 2 * np.pi)
        rate = 2 * np.pi / PERIOD if self.frames > 1 else 0
        phases, reach = rate * time + np.arange(self.dimension), 0.02 * wavelength
        along, across = np.eye(self.dimension)[0], np.array([0, 1] if self.dimension == 2 else [0, 0.8, 0.6])
        moved = (x - reach * np.sin(phases)) / wavelength
        wake, angle = np.exp(decay * dot(moved, along)), 2 * np.pi * dot(moved, across)
        velocity = speed * (np.outer(1 - wake * np.cos(angle), along)
                            + np.outer(decay / (2 * np.pi) * wake * np.sin(angle), across))
        pressure = DENSITY * (-(speed * wake) ** 2 / 2 + dot(x, reach * rate**2 * np.sin(phases)))
        return velocity + reach * rate * np.cos(phases), pressure

    def squares(self, centres, time, pressure):
        """The squared norms of the error and of the exact pressure, without their means. Cells are equal."""
        exact = self.flow(centres, time)[1]
        return np.array([np.var(pressure - exact), np.var(exact)])


CASES = {
    "triangles": Case("106,296 triangles, 300 frames", (516, 103), 300, simplices=True),
    "pixels": Case("256² pixels, 200 frames", (256, 256), 200),
    "tetrahedra": Case("Tube of 199,680 tetrahedra, 25 frames", (160, 16, 16), 25, simplices=True, tube=True),
    "voxels": Case("Tube of 63,200 voxels, 25 frames", (200, 20, 20), 25, tube=True),
    "64": Case("64³ voxels, 1 frame", (64, 64, 64), 1),
    "128": Case("128³ voxels, 1 frame", (128, 128, 128), 1),
}


def run_peer(script, points, cells, velocity, step):
    """The figures that the peer prints, and its cell pressures."""
    with tempfile.TemporaryDirectory() as folder:
        given, found = os.path.join(folder, "in.npz"), os.path.join(folder, "out.npz")
        np.savez(given, points=points, cells=cells, velocity=velocity, dt=step, density=DENSITY,
                 viscosity=VISCOSITY)
        printed = subprocess.run(["/usr/bin/python3", script, given, found], check=True, text=True,
                                 stdout=subprocess.PIPE).stdout
        return json.loads(printed.splitlines()[-1]), np.load(found)["pressure"]
