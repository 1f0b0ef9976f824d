"""Counts the false and the missed warnings on all benchmark cases, as they are and with seeded faults."""
import argparse
import collections
import dataclasses
import unittest

import numpy as np
from paraview import simple
from stress_recovery.library import CELLS, POINTS
from stress_recovery.vtk_data import from_vtk

from held_out import held_out
from Package import recordings
from support import run
from support.accuracy import catalogue
from support.running import leaves
from support.tables import table_head, table_row

# A seeded fault counts if it changes the velocity by this part; fewer frames, if they so change the pressure.
HARM = 0.2


def recording_of(case):
    times = list(np.atleast_1d(getattr(case.source, "TimestepValues", [])))
    frames = [from_vtk(leaves(run(case.source, time).data)[0]) for time in times or [None]]
    simple.Delete(case.source)
    found = (name for name in frames[0].arrays[POINTS] if name.lower() == "velocity")
    where, name = case.settings.get("Velocity") or ("POINTS", next(found))
    location = CELLS if where == "CELLS" else POINTS
    return recordings.Recording(frames, case.settings, times or None, (location, name))


def differs(changed, values):
    return np.nansum((changed - values) ** 2) > HARM**2 * np.nansum(values**2)


def with_values(change):
    def seed(recording):
        values = recording.values()
        changed = change(values)
        return differs(changed, values) and recording.holding(changed)
    return seed


def wrapped(values):
    """At 60% of the greatest component of the frame that is judged."""
    venc = 0.6 * np.nanmax(abs(values[len(values) // 2]))
    return (values + venc) % (2 * venc) - venc


def in_millimetres(recording):
    """A fluid of density 1 has no units."""
    def scaled(geometry):
        return dataclasses.replace(geometry, spacing=np.multiply(geometry.spacing, 1e3),
                                   points=1e3 * geometry.points)

    frames = [dataclasses.replace(frame, geometry=scaled(frame.geometry)) for frame in recording.frames]
    return recording.settings["Density"] != 1 and dataclasses.replace(recording, frames=frames)


def in_centimetres_a_second(recording):
    return recording.settings["Density"] != 1 and recording.holding(100 * recording.values())


def thinned(recording):
    """Five frames, spread over the series."""
    kept = np.arange(5) * ((len(recording.frames) - 1) // 4)
    if kept[1] < 2:
        return None
    sparse = dataclasses.replace(recording, frames=[recording.frames[k] for k in kept],
                                 times=np.array(recording.times)[kept])
    changed, pressure = sparse.pressure(2), recording.pressure(kept[2])
    return differs(changed - np.nanmean(changed), pressure - np.nanmean(pressure)) and sparse


FAULTS = {
    "y negated": ("divergence", with_values(lambda u: u * (1, -1, 1))),
    "x and y swapped": ("divergence", with_values(lambda u: u[..., (1, 0, 2)])),
    "Aliased": ("aliasing", with_values(wrapped)),
    "Lengths in mm": ("scales", in_millimetres),
    "Speeds in cm/s": ("scales", in_centimetres_a_second),
    "Five frames of the series": ("sparse frames", thinned),
}


def trials():
    """The kind, the case's name, the code that it needs or None, and the codes that it gets."""
    for name, (code, make) in recordings.catalogue().items():
        yield f"Exact flows: {code or 'good'}", name, code, make().warnings(drops=not code)
    for group, cases in (("Tuning", catalogue()), ("Held-out", held_out())):
        for name, make in cases.items():
            try:
                good = recording_of(make())
            except unittest.SkipTest as reason:
                print(f"{name} is skipped: {reason}")
                continue
            yield f"{group} cases as they are", name, None, good.warnings(drops=True)
            for fault, (code, seed) in FAULTS.items():
                if spoilt := seed(good):
                    yield fault, name, code, spoilt.warnings([len(spoilt.frames) // 2])


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    counts = collections.defaultdict(collections.Counter)
    for kind, name, code, found in trials():
        missed, false = bool(code) and code not in found, not code and bool(found)
        counts[kind].update(cases=1, missed=missed, false=false, other=bool(code and set(found) - {code}))
        if missed or set(found) - {code}:
            print(f"{kind}; {name}: {', '.join(found) or 'no warning'}", flush=True)
    print(table_head("Data", "Cases", "False", "Missed", "With another warning"))
    for kind, count in (*counts.items(), ("All", sum(counts.values(), collections.Counter()))):
        print(table_row(kind, *(str(count[column]) for column in ("cases", "false", "missed", "other"))))


main()
