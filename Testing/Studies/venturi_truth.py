"""Pulsatile flow through the Venturi channel by DOLFINx: the ground truth of the Venturi studies.

    python3 Testing/Studies/venturi_truth.py truth.npz

Taylor-Hood elements, BDF2 with extrapolated convection, and an incremental pressure correction, so that
both matrices are factored once. The file holds `points`, `triangles`, `times`, `velocity` and `pressure`
on the mesh whose points are the velocity's nodes: four triangles for each of the solver's.
"""
import argparse

import numpy as np
import scipy.sparse
import scipy.spatial
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc

LENGTH, HEIGHT = 0.1, 0.02
DENSITY, VISCOSITY = 1000.0, 0.0035
FRAME_STEP = 0.01


def half_height(x):
    """A cosine throat of half the height, from x = 0.02 to 0.06."""
    return HEIGHT / 2 * (1 - 0.25 * (1 + np.cos(np.pi * np.clip((x - 0.04) / 0.02, -1, 1))))


def inflow_peak(time):
    return 0.35 * np.sin(2 * np.pi * time) ** 2 if time % 1 < 0.5 else 0.0


def triangles_of(nx, ny):
    """Squares cut in two, mirrored about both centre lines so that no triangle lies only on the boundary."""
    i, j = (index.ravel() for index in np.meshgrid(np.arange(nx), np.arange(ny)))
    a = j * (nx + 1) + i
    b, c, d = a + 1, a + nx + 2, a + nx + 1
    rising = (i < nx // 2) == (j < ny // 2)
    return np.where(rising, [a, b, c, a, c, d], [a, b, d, b, c, d]).T.reshape(-1, 3)


def points_of(nx, ny):
    x, eta = np.meshgrid(np.linspace(0, LENGTH, nx + 1), np.linspace(-1, 1, ny + 1))
    return np.column_stack([x.ravel(), (HEIGHT / 2 + eta * half_height(x)).ravel()])


def matrix_of(form):
    matrix = fem.petsc.assemble_matrix(fem.form(form))
    matrix.assemble()
    return scipy.sparse.csr_matrix(matrix.getValuesCSR()[::-1], shape=matrix.size)


def factor(matrix):
    """The function that solves with a positive definite matrix."""
    matrix.sort_indices()
    operator = PETSc.Mat().createAIJ(matrix.shape, csr=(matrix.indptr, matrix.indices, matrix.data))
    cholesky = PETSc.PC().create()
    cholesky.setOperators(operator)
    cholesky.setType("cholesky")
    cholesky.setFactorSolverType("cholmod")
    solution, load = operator.createVecs()

    def solve(values):
        load.array[:] = values
        cholesky.apply(load, solution)
        return solution.array.copy()

    return solve


class Channel:
    """The flow, started from rest. Its pressure is divided by the density."""

    def __init__(self, nx, ny, step):
        self.step, self.steps = step, 0
        shape = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.triangle, 1))
        domain = mesh.create_mesh(MPI.COMM_SELF, triangles_of(nx, ny), points_of(nx, ny), shape)
        self.quadratic, self.linear = (fem.FunctionSpace(domain, ("Lagrange", degree)) for degree in (2, 1))
        self.nodes = self.quadratic.tabulate_dof_coordinates()[:, :2]
        self._find_boundary(domain)
        self._assemble(domain)
        self.velocities = [np.zeros_like(self.nodes)] * 2
        self.convections = [np.zeros_like(self.nodes)] * 3
        self.pressure = np.zeros(len(self.off_outlet))
        self.increments = [self.pressure] * 2

    def _find_boundary(self, domain):
        def outlet(x):
            return np.isclose(x[0], LENGTH)

        boundary = mesh.locate_entities_boundary(domain, 1, lambda x: np.full(x.shape[1], True))
        closed = np.setdiff1d(boundary, mesh.locate_entities_boundary(domain, 1, outlet))
        self.free = np.full(len(self.nodes), True)
        self.free[fem.locate_dofs_topological(self.quadratic, 1, closed)] = False
        self.off_outlet = ~outlet(self.linear.tabulate_dof_coordinates().T)
        x, y = self.nodes.T
        self.profile = np.outer(np.isclose(x, 0) * 4 * y * (HEIGHT - y) / HEIGHT**2, [1, 0])

    def _assemble(self, domain):
        u, v = ufl.TrialFunction(self.quadratic), ufl.TestFunction(self.quadratic)
        p, q = ufl.TrialFunction(self.linear), ufl.TestFunction(self.linear)
        self.mass = matrix_of(u * v * ufl.dx) / self.step
        stiffness = matrix_of(ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx)
        momentum = 1.5 * self.mass + VISCOSITY / DENSITY * stiffness
        self.inflow_load = momentum @ self.profile
        self.solve_momentum = factor(momentum[self.free][:, self.free])
        laplacian = matrix_of(ufl.inner(ufl.grad(p), ufl.grad(q)) * ufl.dx)
        self.solve_poisson = factor(laplacian[self.off_outlet][:, self.off_outlet])
        self.divergence = [matrix_of(u.dx(axis) * q * ufl.dx) for axis in range(2)]

        # The term on the boundary acts only where a vortex flows back in through the outlet.
        vectors = fem.VectorFunctionSpace(domain, ("Lagrange", 2))
        self.field, w = fem.Function(vectors), ufl.TestFunction(vectors)
        normal_speed = ufl.dot(self.field, ufl.FacetNormal(domain))
        backflow = (normal_speed - abs(normal_speed)) / 4 * ufl.dot(self.field, w) * ufl.ds
        convection = ufl.dot(ufl.grad(self.field) * self.field, w) * ufl.dx
        self.convection = fem.form(convection - backflow, jit_params={"cffi_extra_compile_args": ["-O3"]})
        assert np.allclose(vectors.tabulate_dof_coordinates()[:, :2], self.nodes)

    def advance(self):
        self.steps += 1
        peak = inflow_peak(self.steps * self.step)
        u, c, phi = self.velocities, self.convections, self.increments
        guess = self.pressure + (4 * phi[0] - phi[1]) / 3
        load = self.mass @ (2 * u[0] - 0.5 * u[1]) - (3 * c[0] - 3 * c[1] + c[2]) - peak * self.inflow_load
        velocity = peak * self.profile
        for axis, divergence in enumerate(self.divergence):
            velocity[self.free, axis] = self.solve_momentum((load[:, axis] + divergence.T @ guess)[self.free])
        source = -1.5 / self.step * sum(self.divergence[axis] @ velocity[:, axis] for axis in range(2))
        increment = np.zeros_like(self.pressure)
        increment[self.off_outlet] = self.solve_poisson(source[self.off_outlet])
        self.pressure = self.pressure + increment
        self.field.x.array[:] = velocity.ravel()
        self.convections = [fem.assemble_vector(self.convection).array.reshape(-1, 2).copy(), c[0], c[1]]
        self.velocities, self.increments = [velocity, u[0]], [increment, phi[0]]

    def nodal_pressure(self):
        linear, quadratic = fem.Function(self.linear), fem.Function(self.quadratic)
        linear.x.array[:] = DENSITY * self.pressure
        quadratic.interpolate(linear)
        return quadratic.x.array.copy()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("output")
    parser.add_argument("--squares", type=int, nargs=2, default=[166, 80], help="of the solver's mesh")
    parser.add_argument("--substeps", type=int, default=128, help="time steps between frames")
    parser.add_argument("--frames", type=int, default=300)
    options = parser.parse_args()
    nx, ny = options.squares
    channel = Channel(nx, ny, FRAME_STEP / options.substeps)
    order = scipy.spatial.cKDTree(channel.nodes).query(points_of(2 * nx, 2 * ny))[1]
    assert len(set(order)) == len(channel.nodes)
    velocity = np.zeros((options.frames + 1, len(order), 2), np.float32)
    pressure = np.zeros(velocity.shape[:2], np.float32)
    for frame in range(1, options.frames + 1):
        for _ in range(options.substeps):
            channel.advance()
        velocity[frame], pressure[frame] = channel.velocities[0][order], channel.nodal_pressure()[order]
        speed = np.linalg.norm(velocity[frame], axis=1).max()
        drop = pressure[frame, :: 2 * nx + 1].mean()
        print(f"t = {frame * FRAME_STEP:.2f} s, peak speed {speed:.4f} m/s, drop {drop:.3f} Pa", flush=True)
        if not speed < 5:
            raise SystemExit("The solution is unstable: raise --substeps.")
    np.savez(options.output, points=channel.nodes[order], triangles=triangles_of(2 * nx, 2 * ny),
             times=FRAME_STEP * np.arange(options.frames + 1), velocity=velocity, pressure=pressure)


if __name__ == "__main__":
    main()
