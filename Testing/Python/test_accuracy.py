"""The estimator's defaults against true pressures. Errors are in per cent."""
from support import TestCase, main
from support.accuracy import closed_forms, cylinder, dfg, errors, pipe, public_flows, scan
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
        self.check(dfg(), 0.15)

    def test_oblique_pipe(self):
        for axis in (OBLIQUE, (1, 1, 0.2)):
            self.check(pipe("Poiseuille", "Points", axis=axis), 100 * self.SOLVED, 100 * self.SOLVED)
            self.check(pipe("Poiseuille", "Voxel Means", axis=axis), 5, 5)

    def test_no_closed_form_is_worse_than_the_papers_or_poissons(self):
        self.check_rivals(closed_forms())

    def test_no_public_flow_is_worse_than_the_papers_or_poissons(self):
        self.check_rivals(public_flows())

    def check_rivals(self, cases):
        for name, make in cases.items():
            with self.subTest(name):
                case = make()
                rivals = (errors(case, Formulation="Paper"), errors(case, "PressurePoissonEstimator"))
                self.assertLess(errors(case)[0], max(min(field for field, _ in rivals), 100 * self.SOLVED))


main()
