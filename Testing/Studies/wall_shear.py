"""The accuracy of WallShearStress on pipes of 5 mm radius, as the tables of its manual page."""
import numpy as np
from support import grid_points, run, source
from support.pipes import OBLIQUE, RADIUS, Pipe, wall_filter
from support.tables import table_head, table_row

MASKS = ("Fraction", "Binary")
FRAMES = 8


def steady(pipe, mask, noise=0.0):
    """The error of the mean magnitude, its standard deviation, and the wall's distance from the true one."""
    result = run(wall_filter(source(pipe.frame(noise=noise)), mask))
    ratio = np.linalg.norm(result.points["WallShearStress"], axis=1) / pipe.shear
    gap = pipe.distance(grid_points(result.data)) - RADIUS
    return 100 * (ratio.mean() - 1), 100 * ratio.std(), np.sqrt((gap**2).mean())


def pulsatile(pipe, mask, noise):
    """The errors of the first harmonic of the mean axial shear: amplitude in %, phase in degrees."""
    wall = wall_filter(pipe.cycle(FRAMES, noise), mask, Periodic=1)
    results = [run(wall, k / FRAMES) for k in range(FRAMES)]
    axial = [(result.points["WallShearStress"] @ pipe.axis).mean() for result in results]
    ratio = 2 * np.fft.fft(axial)[1] / FRAMES / pipe.shear
    return 100 * (abs(ratio) - 1), np.angle(ratio, deg=True), results[0].fields["UnresolvedShear"][0]


def row(name, figures, form):
    print(table_row(name, *(form.format(*cell) for cell in figures)), flush=True)


def main():
    form = "{:+.1f} / {:.1f} / {:.2f}"
    print(table_head("Poiseuille", "Fractional mask", "Binary mask"))
    oblique = Pipe()
    row("oblique", [steady(oblique, mask) for mask in MASKS], form)
    axes = [(1, 0, 0), (1, 1, 0), (1, 1, 1), (1, 0.05, 0), *np.random.default_rng(1).normal(size=(12, 3))]
    figures = np.array([[steady(pipe, mask) for mask in MASKS] for pipe in map(Pipe, axes)])
    worst = np.take_along_axis(figures, abs(figures).argmax(axis=0)[None], 0)[0]
    row(f"worst of {len(axes)} directions", worst, form)
    for name, axis in (("oblique", OBLIQUE), ("along the long side", (0, 0, 1)), ("across it", (1, 0, 0))):
        pipe = Pipe(axis, (1, 1, 2.5))
        row(f"1 × 1 × 2.5 mm, {name}", [steady(pipe, mask) for mask in MASKS], form)
    for noise in (0.02, 0.05, 0.1):
        row(f"noise of {noise:.0%}", [steady(oblique, mask, noise) for mask in MASKS], form)
    print(table_row("point samples", "", form.format(*steady(Pipe(means=False), "Binary"))))

    print("\n" + table_head("Womersley", "Fractional mask", "Binary mask"))
    for number, noise in ((3.5, 0), (7, 0), (7, 0.05), (10, 0), (14, 0), (14, 0.05)):
        pipe = Pipe(womersley=number)
        name = f"α = {number}, layer of {RADIUS * 2**0.5 / number:.1f} voxels"
        row(name + (f", noise of {noise:.0%}" if noise else ""),
            [pulsatile(pipe, mask, noise) for mask in MASKS], "{:+.0f} / {:+.0f} / {:.2f}")


if __name__ == "__main__":
    main()
