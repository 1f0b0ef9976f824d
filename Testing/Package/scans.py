"""Two simulated scans with what is true of them, and the errors of the command's results."""
import dataclasses
import itertools
import json
import sys
from pathlib import Path

import numpy as np
from running import column

import stress_recovery as sr

DATA = Path(__file__).resolve().parents[2] / "Data"
sys.path.append(str(DATA))
import make_scan as arch  # noqa: E402

SAMPLE, MMHG = DATA / "mri_arch", 133.322387415


@dataclasses.dataclass
class Truth:
    """Arrays are [frame, x, y, z] in Pa. `sections` has the point in LPS mm, net volume and pressures."""
    affine: np.ndarray
    fraction: np.ndarray
    pressure: np.ndarray
    sections: dict

    def options(self):
        return [f"--section={name}={','.join(map(str, point))}" for name,
                (point, *_) in self.sections.items()]


def public_truth(folder):
    arrays = np.load(folder / "truth.npz")
    sections = json.loads((folder / "truth.json").read_text())["sections"]
    pressure = np.full((len(arrays["times"]), *arrays["fraction"].shape), np.nan)
    pressure[(slice(None), *arrays["index"].T)] = arrays["pressure"]
    return Truth(arrays["affine"], arrays["fraction"], pressure,
                 {name: (each["centre_mm"], each["net_stroke_volume_ml"], np.array(each["pressure_pa"]))
                  for name, each in sections.items()})


def sample_truth():
    """Its flow has no exact pressure. In its place stands that from the exact velocity and wall."""
    place = arch.FIRST_VOXEL + np.moveaxis(np.indices(arch.COUNTS), 0, -1) * arch.SPACING
    blood, unit = arch.unit_flow(place[..., None,
                                       :] + (np.indices((3, 3, 3)).reshape(3, -1).T - 1) / 3 * arch.SPACING)
    exact = sr.Analysis(np.multiply.outer(arch.flow(arch.TIMES), unit.mean(-2)), arch.SPACING,
                        times=arch.TIMES,
                        Mask=blood.mean(-1), LengthUnit="mm", Density=1060, Viscosity=0.0035, Periodic=True)
    curves = exact.sections({name: arch.AXES @ (point - arch.CENTRE) - arch.FIRST_VOXEL
                             for name, point in arch.SECTIONS.items()}, Sectors=0).curves
    affine = np.eye(4)
    affine[:3] = np.c_[arch.AXES.T * arch.SPACING, arch.CENTRE + arch.FIRST_VOXEL @ arch.AXES]
    return Truth(affine, blood.mean(-1), exact.fields("RecoveredPressure")["RecoveredPressure"],
                 {name: (point, arch.NET_VOLUME, curves[f"{name} pressure [Pa]"])
                  for name, point in arch.SECTIONS.items()})


def on_true_voxels(values, positions, truth):
    """Of [frame, x, y, z] at positions in LPS mm, which must be the centres of the truth's voxels."""
    places = (positions - truth.affine[:3, 3]) @ np.linalg.inv(truth.affine[:3, :3]).T
    np.testing.assert_allclose(places, np.rint(places), atol=0.01)
    placed = np.full((len(values), *truth.fraction.shape), np.nan)
    placed[(slice(None), *np.moveaxis(np.rint(places).astype(int), -1, 0))] = values
    return placed


def errors(folder, truth):
    """Of the results in a folder. Those of the drops are for each pair of sections."""
    result = sr.read(folder / "result.pvd")
    assert list(result.notes["SVE_PressureUnit"]) == ["mmHg"]
    frames = [result[k] for k in range(len(result))]
    fraction, pressure = (on_true_voxels([frame[name] for frame in frames], 1000 * result.positions, truth)
                          for name in ("FluidFraction", "RecoveredPressure"))
    found, true = fraction[0] >= 0.5, truth.fraction >= 0.5
    both = found & true & np.isfinite(truth.pressure[0] + pressure[0])
    ours, theirs = (values[:, both] - values[:, both].mean(axis=1, keepdims=True)
                    for values in (MMHG * pressure, truth.pressure))
    means = {name: MMHG * column(folder / "result_sections.csv", f"{name} pressure [mmHg]")
             for name in truth.sections}
    drops = {(a, b): (means[a] - means[b], truth.sections[a][2] - truth.sections[b][2])
             for a, b in itertools.combinations(truth.sections, 2)}
    volumes = column(folder / "result_summary.csv", "Net volume [mL]")
    return {"dice": 2 * np.sum(found & true) / (found.sum() + true.sum()),
            "field": np.linalg.norm(ours - theirs) / np.linalg.norm(theirs),
            "curves": {pair: np.linalg.norm(a - b) / np.linalg.norm(b) for pair, (a, b) in drops.items()},
            "peaks": {pair: a.max() / b.max() - 1 for pair, (a, b) in drops.items()},
            "volumes": {name: volume / each[1] - 1 for volume,
                        (name, each) in zip(volumes, truth.sections.items())}}
