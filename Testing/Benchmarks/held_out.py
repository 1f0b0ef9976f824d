"""Flows with a true pressure that are only ever reported, so that they show how the defaults carry over.

No test may use them, and no default may be chosen by them. A case that has guided a change moves to
support.accuracy.catalogue(), and a new one takes its place.
"""
import functools

from support.accuracy import reference, with_noise


def exact(flow, noise=0, seed=0, **properties):
    case = reference(flow, **properties)
    return with_noise(case, noise * case.source.Speed, Seed=seed)


def held_out():
    """A function that makes each case, by its name."""
    make = functools.partial
    duct = dict(Sampling="Voxel Means", Length=0.02, Density=1100, Viscosity=0.005, Speed=0.3)
    flows = {
        "Poiseuille pipe, voxel means, 8 across":
            make(exact, "Poiseuille", Dimension="3D", Resolution=8, Axis=(2, -3, 5), AspectRatio=5, **duct),
        "Womersley channel, pixel means, 14 across":
            make(exact, "Womersley", Resolution=14, Axis=(5, 2, 0), Period=1.5, NumberOfFrames=16, **duct),
        "Kovasznay at Re 100, turned, 36 voxels across":
            make(exact, "Kovasznay", Speed=0.01, Resolution=36, Axis=(4, 1, 0)),
        "Taylor-Green at Re 150, turned, mesh, 30 across":
            make(exact, "Taylor-Green", Speed=0.015, Grid="Mesh", Resolution=30, Axis=(3, 2, 0)),
        "Beltrami at Re 80, turned, 12 voxels across":
            make(exact, "Beltrami", Speed=0.008, Resolution=12, Axis=(1, 4, 2), NumberOfFrames=12),
    }
    cases = {}
    for seed, (name, clean) in enumerate(flows.items(), 101):
        cases.update({name: clean, f"{name}, 3% noise": make(clean, 0.03, seed)})
    return cases
