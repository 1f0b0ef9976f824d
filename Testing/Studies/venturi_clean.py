"""The paper's third experiment: all four estimators on the Venturi flow, without noise."""
import numpy as np

from Studies.venturi import (COLOURS, Estimate, all_settings, case_of, new_figure, parser_of, row_length,
                             write_table)

SHOWN_TIME = 0.36
COLUMNS = ["Settings", "Estimator", "Drop error, %", "Field error, %"]


def study(case):
    """The drop over time, and the pressure of each frame, by settings and estimator."""
    drops, pressures = {}, {}
    for settings, estimators in all_settings("BDF2").items():
        for name, properties in estimators.items():
            with Estimate(case, case.source, name, **properties) as estimate:
                if estimate.has_field:
                    pressures[settings, name] = estimate.pressures()
                drops[settings, name] = estimate.drop()
    return drops, pressures


def rows_of(case, drops, pressures):
    return [[*key, case.relative(drop - case.true_drop),
             case.field_error(pressures[key]) if key in pressures else None] for key, drop in drops.items()]


def draw_drops(case, drops, path):
    figure, axes = new_figure(2, 2, 5, sharex=True, sharey="row")
    for (curves, errors), settings in zip(axes.T, ("paper", "default")):
        curves.plot(case.times, case.true_drop, color="black", linewidth=4, alpha=0.3, label="truth")
        for name, colour in COLOURS.items():
            curves.plot(case.times, drops[settings, name], color=colour, linewidth=1, label=name)
            errors.plot(case.times, drops[settings, name] - case.true_drop, color=colour, linewidth=1)
        curves.set(title=f"{case.name}, {settings} settings", ylabel="pressure drop, Pa")
        errors.set(xlabel="time in the cycle, s", ylabel="error, Pa")
    axes[0, 0].legend()
    figure.savefig(path)


def draw_fields(case, pressures, path):
    frame = np.argmin(abs(case.times - SHOWN_TIME))
    true = case.true_pressure[frame]
    shape = (-1, row_length(case.positions))
    x, y = (1000 * coordinate.reshape(shape) for coordinate in case.positions.T)
    figure, axes = new_figure(4, 3, 4.8, sharex=True, sharey=True)

    def draw(plot, title, values, **colours):
        plot.set(aspect="equal", xticks=[], yticks=[])
        plot.set_title(title, fontsize=10)
        return plot.pcolormesh(x, y, values.reshape(shape), shading="gouraud", **colours)

    scale = {"vmin": np.nanmin(true), "vmax": np.nanmax(true)}
    limit = np.ptp(list(scale.values())) / 100
    fields = draw(axes[0, 0], f"truth at {SHOWN_TIME} s", true, **scale)
    for plots, name in zip(axes[1:], ("SVE", "PPE", "STE")):
        for plot, settings in zip(plots[1:], ("paper", "default")):
            error = pressures[settings, name][frame] - true
            error -= np.nanmean(error)
            errors = draw(plot, f"error, {settings} settings", error, cmap="RdBu_r", vmin=-limit, vmax=limit)
        draw(plots[0], name, true + error, **scale)
    for plot in axes[0, 1:]:
        plot.set_axis_off()
    figure.colorbar(fields, ax=axes[:, 0], location="bottom", label="pressure, Pa")
    figure.colorbar(errors, ax=axes[:, 1:], location="bottom", label="error, Pa", aspect=40, extend="both")
    figure.savefig(path)


def main(arguments=None):
    options = parser_of(__doc__).parse_args(arguments)
    case = case_of(options)
    drops, pressures = study(case)
    rows = rows_of(case, drops, pressures)
    write_table(options.output / "venturi_clean.md", COLUMNS, rows)
    draw_drops(case, drops, options.output / "venturi_drops.png")
    draw_fields(case, pressures, options.output / "venturi_fields.png")
    return rows


if __name__ == "__main__":
    main()
