"""The paper's fourth experiment: the Venturi flow with noise, at the mesh's points or on pixel means."""
import numpy as np
from paraview import simple

from Studies.venturi import COLOURS, Estimate, all_settings, case_of, new_figure, parser_of, write_table

NOISE = {"NoiseModel": "Paper", "VENC": 0.55, "SNR": 10}
MEASURED = ["POINTS", "MeasuredVelocity"]
COLUMNS = ["Settings", "Estimator", "Error of the mean, %", "Bias, %", "Spread, %", "Field error, %"]


def study(case, samples):
    """Each sample's drop over time, and the last sample's field error, by settings and estimator."""
    noisy = simple.VoxelMeasurement(case.source, Output="Samples", **NOISE, **case.mask)
    drops, field_errors = {}, {}
    for settings, estimators in all_settings("BDF2 Midpoint").items():
        for name, properties in estimators.items():
            with Estimate(case, noisy, name, Velocity=MEASURED, **properties) as estimate:
                curves = []
                for noisy.Seed in range(samples):
                    curves.append(estimate.drop())
                drops[settings, name] = np.array(curves)
                if estimate.has_field:
                    field_errors[settings, name] = case.field_error(estimate.pressures())
            print(f"{case.name}: {name} with {settings} settings is done", flush=True)
    return drops, field_errors


def rows_of(case, drops, field_errors):
    """The mean of n samples still holds 1 / n of their variance; the bias is what remains without that."""
    rows = []
    for key, curves in drops.items():
        error = case.relative(curves.mean(axis=0) - case.true_drop)
        spread = case.relative(curves.std(axis=0, ddof=1))
        bias = np.sqrt(max(error**2 - spread**2 / len(curves), 0))
        rows.append([*key, error, bias, spread, field_errors.get(key)])
    return rows


def draw(case, drops, path):
    figure, axes = new_figure(2, len(COLOURS), 4.5, sharex=True, sharey=True)
    for plots, settings in zip(axes, ("paper", "default")):
        for plot, (name, colour) in zip(plots, COLOURS.items()):
            times, curves = case.times[1:-1], drops[settings, name][:, 1:-1]
            mean, spread = curves.mean(axis=0), curves.std(axis=0, ddof=1)
            plot.fill_between(times, mean - spread, mean + spread, color=colour, alpha=0.25, linewidth=0)
            plot.plot(times, case.true_drop[1:-1], color="black", linewidth=1)
            plot.plot(times, mean, color=colour, linewidth=1)
            plot.set_title(f"{name}, {settings} settings", fontsize=10)
        plots[0].set_ylabel(f"{case.name}\ndrop, Pa")
    figure.supxlabel("time, s: the truth (black), and the samples' mean and deviation", fontsize=10)
    figure.savefig(path)


def main(arguments=None):
    parser = parser_of(__doc__)
    parser.add_argument("--samples", type=int, default=30)
    options = parser.parse_args(arguments)
    case = case_of(options)
    drops, field_errors = study(case, options.samples)
    rows = rows_of(case, drops, field_errors)
    write_table(options.output / "venturi_noise.md", COLUMNS, rows)
    draw(case, drops, options.output / "venturi_noise.png")
    return rows


if __name__ == "__main__":
    main()
