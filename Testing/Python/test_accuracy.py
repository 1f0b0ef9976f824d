"""The estimator's defaults against true pressures. Errors are in per cent."""
from support import TestCase, main
from support.accuracy import catalogue, cylinder, dfg, errors, pipe, scan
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

    def test_point_samples_of_a_parabola_are_exact(self):
        self.check(pipe("Poiseuille", "Points"), 1e-3, 1e-3)

    def test_no_field_is_worse_than_the_papers_or_poissons(self):
        for name, make in catalogue().items():
            with self.subTest(name):
                case = make()
                rivals = (errors(case, Formulation="Paper"), errors(case, "PressurePoissonEstimator"))
                self.assertLess(errors(case)[0], max(min(field for field, _ in rivals), 1e-3))


main()
