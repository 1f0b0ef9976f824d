"""The state saved by release 0.1 still loads, and gives what the same pipeline gives when built afresh.

Its file names are relative to the project's root, where this runs. Never save over the state.
"""
import sys
from pathlib import Path
from xml.etree.ElementTree import parse

import numpy as np
from paraview import simple
from support import TestCase, field_error, grid_points, main, run

HERE = Path(__file__).parent
sys.path += [str(HERE), "Data"]
import make_samples as samples  # noqa: E402
import pipeline  # noqa: E402

TIME = 0.02  # Within the first frame of the pipe.


def results():
    return {name: run(proxy, TIME) for (name, _), proxy in simple.GetSources().items()}


class SavedState(TestCase):
    @classmethod
    def setUpClass(cls):
        pipeline.build()
        pipeline.box()
        pipeline.vessel()
        pipeline.later_readers()
        pipeline.dicom()
        pipeline.segment()
        cls.fresh = results()
        cls.loaded = {}
        for state in ("release-0.1.pvsm", "box.pvsm", "vessel.pvsm", "readers.pvsm", "dicom.pvsm",
                      "segment.pvsm"):
            simple.ResetSession()
            simple.LoadState(str(HERE / state))
            cls.loaded |= results()

    def test_some_state_uses_each_filter_and_reader(self):
        offered = {proxy.get("name") for file in Path("Plugin/xml").glob("*.xml")
                   for group in ("filters", "sources")
                   for proxy in parse(file).findall(f"*[@name='{group}']/*")}
        used = {proxy.get("type") for file in HERE.glob("*.pvsm") for proxy in parse(file).iter("Proxy")}
        self.assertIn("StressVelocityEstimator", offered)
        self.assertEqual(offered - used, set())

    def test_results_equal_those_of_a_fresh_pipeline(self):
        self.assertEqual(self.loaded.keys(), self.fresh.keys())
        for name, fresh in self.fresh.items():
            with self.subTest(name):
                self.assertTrue(fresh.points or fresh.cells or fresh.rows)
                for kind in ("points", "cells", "rows"):
                    loaded = getattr(self.loaded[name], kind)
                    self.assertEqual(loaded.keys(), getattr(fresh, kind).keys())
                    for array, values in getattr(fresh, kind).items():
                        np.testing.assert_allclose(loaded[array], values, err_msg=array, rtol=0,
                                                   atol=1e-9 * np.nanmax(np.abs(values)))

    def assert_pressure(self, name, exact, bound):
        error = field_error(self.loaded[name].points["RecoveredPressure"], exact)
        self.assertLess(error, bound, name)

    def test_venturi_pressure(self):
        for name in ("venturi stress", "venturi Poisson", "venturi Stokes"):
            self.assert_pressure(name, self.loaded["venturi.pvd"].points["TruePressure"], 0.1)

    def test_cylinder_pressure(self):
        x, y, _ = grid_points(self.loaded["PIV"].data).T
        self.assert_pressure("PIV stress", samples.cylinder_flow(x, y, TIME)[2], 0.05)

    def test_pipe_pressure(self):
        along = grid_points(self.loaded["NIfTI"].data) @ samples.PIPE_AXIS
        self.assert_pressure("NIfTI stress", -samples.pipe_gradient(0) * along / 133.322, 0.1)


if __name__ == "__main__":
    main()
