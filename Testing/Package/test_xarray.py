"""estimate() on xarray's objects. The flow turns and accelerates, so a wrong axis, sign or unit shows."""
import unittest

import numpy as np
import xarray as xr
from channel import error

from stress_recovery import estimate, prepare

X, Y, TIMES = np.arange(16) * 0.01 - 0.03, np.arange(12) * 0.02, np.array([0, 0.1, 0.3])


def flow(x=X, y=Y):
    """Rotation at 2 rad/s about a centre that rests, in a frame that accelerates along z."""
    data = xr.Dataset(coords={"time": TIMES, "z": np.arange(4) * 0.03, "y": y, "x": x})
    exact = 1000 * (2 * (data.x**2 + data.y**2) - data.z)
    u, v, w, exact = xr.broadcast(-2 * data.y, 2 * data.x, data.time, exact)
    return data.assign(u=u, v=v, w=w), exact


class Labelled(unittest.TestCase):
    def check(self, given, exact, bound=0.005, **properties):
        result = estimate(given, **properties)
        found = result.RecoveredPressure
        self.assertEqual(set(found.dims), set(exact.dims))
        self.assertLess(error(found.transpose(*exact.dims), exact.values), bound)
        return result

    def test_the_fluid_alone_is_indexed_in_the_input_s_order(self):
        data, exact = flow()
        data = data.assign(m=(data.u * 0 + data.x > 0.025).astype(int)).transpose("time", "z", "y", "x")
        found = estimate(data, Mask="m", ResultsOn="Fluid")
        self.assertTrue(data.m[0].values[found.indices].all())
        expected = exact.transpose(*data.m.dims)[1].values[found.indices]
        self.assertLess(error(found["RecoveredPressure"][1], expected), 0.01)

    def test_any_order_and_direction_of_the_dimensions(self):
        data, exact = flow(y=Y[::-1])
        result = self.check(data.transpose("z", "x", "time", "y"), exact)
        self.assertEqual(result.Correction.dims, ("z", "x", "time", "y", "component"))
        self.assertEqual(result.RecoveredPressure.units, "Pa")
        xr.testing.assert_identical(result.y, data.y)
        self.check(data.isel(time=[2, 1, 0]), exact)

    def test_uneven_axes(self):
        self.check(*flow(x=X + 3 * (X + 0.03)**2, y=Y[::-1]), bound=0.02)

    def test_components_by_their_labels(self):
        data, exact = flow()
        self.check(data[["w", "u", "v"]].to_array("direction"), exact)
        self.check(data.to_array("c").drop_vars("c").to_dataset(name="velocity").assign(other=exact), exact)

    def test_a_plane_along_y_and_z(self):
        data, exact = (each.isel(time=0, z=0, drop=True).rename(y="z").rename(x="y") for each in flow())
        self.check(data[["u", "v"]].rename(v="w").rename(u="v"), exact, Velocity="v,w")

    def test_units(self):
        data, exact = flow()
        data = (100 * data).assign_coords(x=1000 * X, y=100 * Y, time=1000 * TIMES).rename(x="i")
        for name, unit in dict(i="mm", y="cm", z="m", time="ms", u="cm/s", v="cm/s", w="cm/s").items():
            data[name].attrs["units"] = unit
        data.i.attrs["axis"], exact = "X", exact.rename(x="i")
        self.check(data, exact)
        self.check(data.assign_coords(time=np.datetime64("2020") + np.array([0, 100, 300], "m8[ms]")), exact)
        data.time.attrs["units"] = "frame"
        self.assertRaisesRegex(ValueError, "'frame'.*TimeStep", estimate, data)
        self.check(data.isel(time=[0, 1]), exact.isel(time=[0, 1]), TimeStep=0.1)
        data.time.attrs["units"] = "ms since 2020-01-01"
        data.u.attrs["units"] = "pixel"
        self.assertRaisesRegex(ValueError, "'pixel'.*VelocityUnit", estimate, data)
        self.check(data, exact, VelocityUnit="cm/s")

    def test_a_mask_is_matched_by_its_coordinates(self):
        data, _ = flow()
        mask = (data.x + data.y < 0.255)[::-1].T
        for result in (estimate(data, Mask=mask), estimate(data.assign_coords(lumen=mask), Mask="lumen")):
            self.assertTrue((result.RecoveredPressure.notnull() == mask.reindex_like(data)).all())
        self.assertRaisesRegex(ValueError, "do not cover", estimate, data, Mask=mask[1:])

    def test_prepare(self):
        data, _ = flow()
        np.testing.assert_array_equal(prepare(data, NewV="-v").PreparedVelocity.sel(component="y"), -data.v)

    def test_refusals(self):
        data, _ = flow()
        for pattern, given in {"called x, y and z": data.rename(x="a", y="b"),
                               "no coordinates": data.drop_vars("x"),
                               "rise or fall": data.roll(x=1, roll_coords=True),
                               "plane": data[["u", "w"]].isel(z=0).to_array(),
                               "besides": data.to_array().expand_dims(run=2)}.items():
            with self.subTest(pattern):
                self.assertRaisesRegex(ValueError, pattern, estimate, given)


if __name__ == "__main__":
    unittest.main()
