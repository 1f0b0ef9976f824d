"""The figures of docs/streams.md and docs/symmetry.md. Plain Python, with SVE_PUBLIC_DATA set."""
import os
import sys
import warnings
from pathlib import Path

import numpy as np

from stress_recovery import estimate

sys.path.append(str(Path(__file__).resolve().parents[1] / "Package"))
from planes import Plane, burgers, carried_vortex, cylinder, sphere  # noqa: E402

ESTIMATORS = {"SVE": {}, "Paper": {"Formulation": "Paper"}, "PPE": {"estimator": "PressurePoissonEstimator"},
              "STE": {"estimator": "StokesEstimator"}}


def public(name):
    given = np.load(Path(os.environ["SVE_PUBLIC_DATA"], name, f"{name}.npz"))
    return given, dict(spacing=float(given["h"]), Density=float(given["rho"]), Viscosity=float(given["mu"]))


def field_error(found, true):
    """Over frames, each without its level."""
    return 100 * np.sqrt(sum(np.nanvar(a - b) for a, b in zip(found, true)) /
                         sum(np.nanvar(b + 0 * a) for a, b in zip(found, true)))


def taylor():
    view = np.linspace(-0.02, 0.02, 51)
    for name, shift, settings in (("centred", 0, {}), ("2 cores off centre", 0.008, {}),
                                  ("the same, velocity given", 0.008, {"ConvectionVelocity": (0.3, -0.1, 0)}),
                                  ("centred, 2% noise", 0, {"noise": 0.0013})):
        errors = [Plane(carried_vortex, view + shift, view, TimeScheme=scheme, **settings).error()
                  for scheme in ("Taylor", "Steady")]
        print(f"vortex, {name}: Taylor {errors[0]:.2f}, Steady {errors[1]:.0f}")
    wake, fluid = public("wake")
    behind = wake["origin"][0] + wake["h"] * np.arange(wake["p"].shape[1]) > wake["chord"]
    turbulence, water = public("turbulence")
    cases = {"wake": (wake["u"][5:-5:4], wake["p"][5:-5:4], fluid),
             "wake, from a chord behind": (wake["u"][5:-5:4, behind], wake["p"][5:-5:4, behind], fluid),
             "turbulence": (turbulence["u"][4:5], turbulence["p"][4:5], water)}
    for name, (u, p, settings) in cases.items():
        results = [estimate(u, times=np.arange(len(u)), TimeScheme=scheme, **settings)
                   for scheme in ("Taylor", "Steady")]
        mean = results[0].notes["ConvectionVelocity"].mean(axis=0)
        intensity = np.sqrt(np.nanmean((u - mean[:u.shape[-1]])**2)) / np.linalg.norm(mean)
        print("{}: Taylor {:.0f}, Steady {:.0f}; fluctuations {:.2f} of the mean".format(
            name, *(field_error(result["RecoveredPressure"], p) for result in results), intensity),
            [each.code for each in results[0].warnings])


def bernoulli():
    for name, settings in (("given", {"FreeStreamVelocity": 0.5}), ("found", {}),
                           ("2% noise", {"noise": 0.01})):
        plane = Plane(cylinder, np.linspace(-0.0503, 0.0697, 121), np.linspace(-0.0504, 0.0496, 101),
                      Reference="Bernoulli", **settings)
        wall = plane.quietly("wall_shear")
        x, y = (wall["points"] + plane.origin)[wall["Curve"] == 0, :2].T
        curve = wall["PressureCoefficient"][:len(x)] - 1 + 4 * y**2 / (x**2 + y**2)
        speed = np.linalg.norm(plane.fields.notes["FreeStreamVelocity"]) / 0.5
        print(f"cylinder, {name}: speed {speed:.3f}, level "
              f"{np.nanmean(plane.fields['PressureCoefficient'] - plane.pressure / 125):.4f}, curve "
              f"{np.sqrt(np.mean(curve**2)):.3f}")
    wake, fluid = public("wake")
    u, speed = wake["u"], float(wake["speed"])
    dynamic = fluid["Density"] * speed**2 / 2
    # The true pressure gets the level at which the upstream edge has the free stream's total pressure.
    total = wake["p"][:, 0] + fluid["Density"] * np.sum(u[:, 0]**2, axis=-1) / 2
    true = wake["p"] + (dynamic - total.mean(axis=1))[:, None, None]
    noise = 0.03 * speed * np.random.default_rng(1).standard_normal(u.shape)
    for name, velocity, settings in (("given", u, {"FreeStreamVelocity": speed}), ("found", u, {}),
                                     ("3% noise", u + noise, {})):
        result = estimate(velocity, times=wake["t"], Reference="Bernoulli", **fluid, **settings)
        found = np.linalg.norm(result.notes["FreeStreamVelocity"], axis=1)[5:-5] / speed
        level = np.nanmean(result["RecoveredPressure"] - true, axis=(1, 2))[5:-5] / dynamic
        print(f"wake, {name}: speed {found.mean():.3f} +- {found.std():.3f}, level {level.mean():.3f} +- "
              f"{level.std():.3f}, share {result.notes['FreeStreamShare'].mean():.2f}",
              [each.code for each in result.warnings])


def symmetry():
    along, radii = np.linspace(-0.006, 0.01, 41), np.linspace(0, 0.008, 21)
    stokes = dict(Density=0, Viscosity=1)
    cases = {"Burgers, pixels": (burgers, along, radii, {}),
             "Burgers, triangles": (burgers, along, radii, dict(triangles=True)),
             "Burgers, pixels, 2% noise": (burgers, along, radii, dict(noise=6e-4)),
             "Burgers, triangles, 2% noise": (burgers, along, radii, dict(triangles=True, noise=6e-4)),
             "sphere, pixels": (sphere, np.linspace(-3, 3, 61), np.linspace(0.05, 3.05, 31), stokes),
             "sphere, triangles": (sphere, np.linspace(1, 3, 41), np.linspace(0, np.pi, 61),
                                   dict(triangles=True, polar=True, **stokes))}
    for name, (*grid, settings) in cases.items():
        planes = [Plane(*grid, Symmetry="Axisymmetric", **settings, **each) for each in ESTIMATORS.values()]
        print(name, *(f"{key} {plane.error():.2f}," for key, plane in zip(ESTIMATORS, planes)),
              f"planar {Plane(*grid, **settings).error():.0f}")
        if grid[0] is sphere:
            loads = planes[0].quietly("loads")
            body = np.argmin(loads["Area"])
            drag, torque = loads["Force"][body, 0] / (6 * np.pi), loads["Moment"][body, 0] / (-8 * np.pi)
            print(f"  drag {drag:.3f}, torque {torque:.3f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    taylor()
    bernoulli()
    symmetry()
