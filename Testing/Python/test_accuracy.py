"""The estimator's defaults against true pressures. Errors are in per cent."""
from support import TestCase, main
from support.accuracy import cavity, cylinder, dfg, errors, pipe, scan
from support.pipes import OBLIQUE


class Accuracy(TestCase):
    def check(self, case, field_limit, drop_limit=None):
        field, drop = errors(case)
        self.assertLess(field, field_limit)
        if drop_limit:
            self.assertLess(drop, drop_limit)

    def test_venturi(self):
        self.check(scan("venturi", "velocity"), 2.5, 2)
        self.check(scan("venturi", "noisy_velocity"), 11.5, 6.5)

    def test_stenosis(self):
        self.check(scan("stenosis", "velocity"), 11.5, 6.5)
        self.check(scan("stenosis", "noisy_velocity"), 13.5, 8.5)

    def test_meshes_from_other_solvers(self):
        self.check(cylinder(), 2)
        self.check(dfg(), 2)

    def test_oblique_pipe(self):
        for axis in (OBLIQUE, (1, 1, 0.2)):
            self.check(pipe("Poiseuille", "Points", axis=axis), 2.5, 2.5)
            self.check(pipe("Poiseuille", "Voxel Means", axis=axis), 5, 5)

    def test_cavity(self):
        """Its 20 x 20 cells do not resolve the singular corners, so the errors are only bounded."""
        whole, without_corners = (errors(cavity(radius))[0] for radius in (0, 0.015))
        print(f"openfoam_cavity: {whole:.1f}%; without 15 mm at the lid's corners: {without_corners:.1f}%")
        self.assertLess(without_corners, whole / 3)
        self.assertLess(whole, 100)


main()
