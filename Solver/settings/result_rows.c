/* The rows of the estimators, and of what is derived from their results. */
#include "settings/table.h"

const sve_setting sve_estimator_rows[] = {
    CHOICE(
        "Pressure Level", "Reference", 0,
        LIST({"Zero Mean", 0}, {"Point", 1}, {"Outlet Mean", 2}, {"Outlet Traction", 3}, {"Bernoulli", 4}),
        "Velocity gives the pressure only up to a constant in each connected region. Reference Pressure "
        "is its mean, its value at a point, or its mean over the main outlet. Outlet Traction imposes it "
        "all over that outlet. Bernoulli gives it to the undisturbed stream, and adds PressureCoefficient."),
    NUMBERS("Pressure Level", "FreeStreamVelocity", 0, (0), ANY,
            "The speed of the undisturbed stream, or its components, in the velocity unit. Without any it is "
            "found in each frame.",
            .unit = VELOCITY_UNIT, WHEN("Reference", "Bernoulli")),
    NUMBERS("Pressure Level", "ReferencePoint", 3, (0, 0, 0), ANY,
            "A point in the fluid, in the data's coordinates.", .unit = LENGTH_UNIT,
            WHEN("Reference", "Point")),
    NUMBER("Pressure Level", "ReferencePressure", 0, ANY,
           "The pressure at the reference, in the pressure unit.", .unit = PRESSURE_UNIT),
    SWITCH("Uncertainty", "EstimateNoise", false,
           "Adds PressureUncertainty from the noise that is found in the data, at the cost of one solve for "
           "each noise sample."),
    ARRAY("Uncertainty", "VelocityUncertainty", SVE_ANY_ARRAY,
          "One standard deviation of each vector, or of each of its components, in the velocity unit. None "
          "takes an array of this name, as the PIV reader makes it, or else the noise that is found.",
          .unit = VELOCITY_UNIT, WHEN("EstimateNoise", "on"), .record = SVE_RECORDED),
    NUMBER("Uncertainty", "NoiseLevel", 0, AT_LEAST(0),
           "The standard deviation of the velocity's noise, in the velocity unit. Above 0 it adds "
           "PressureUncertainty for that noise, in place of the one that Estimate Noise would take.",
           .unit = VELOCITY_UNIT, .cure = "the noise's standard deviation, or 0", .record = SVE_RECORDED),
    INTEGER("Uncertainty", "NoiseSamples", 128, BETWEEN(0, 65536),
            "How many noisy copies of each frame are solved. With n of them the uncertainty is known to "
            "about 1 / sqrt(2 n) of itself.",
            ADVANCED),
    INTEGER("Uncertainty", "Seed", 0, ANY, "The same seed gives the same noise samples.", ADVANCED,
            .record = SVE_RECORDED),
    CHOICE("Solver", "LinearSolver", 0, LIST({"Automatic", 0}, {"Direct", 1}, {"Iterative", 2}),
           "Automatic chooses by the size of the problem, the number of frames and the free memory. "
           "Where it iterates, it finds the correction to the lifted pressure to three or four digits; "
           "Iterative finds six.",
           ADVANCED),
    {0},
};

/* The numbers are those of sve_result_kind. */
#define RESULTS_ROW(...)                                                                                     \
  CHOICES(                                                                                                   \
      "Results", "Results",                                                                                  \
      LIST({"RecoveredPressure", 1}, __VA_ARGS__, {"PressureUncertainty", 8}, {"PressureNoiseSamples", 9}),  \
      "The result arrays to compute. With none chosen, all that the other settings give.")

const sve_setting sve_pressure_result_rows[] = {
    RESULTS_ROW({"PressureCoefficient", 7}),
    {0},
};

const sve_setting sve_stress_result_rows[] = {
    RESULTS_ROW({"RecoveredStress", 2}, {"ViscousStress", 3}, {"Correction", 4}, {"CorrectedVelocity", 5},
                {"Divergence", 6}, {"PressureCoefficient", 7}),
    {0},
};

const sve_setting sve_output_rows[] = {
    CHOICE(
        "Results", "ResultsOn", 0, LIST({"Input", 0}, {"Grid", 1}, {"Fluid", 2}),
        "Fluid gives only the points and cells that have results. For points without cells, Grid gives the "
        "image that they were fitted to."),
    CHOICE("Results", "ResultPrecision", SVE_FLOAT64,
           LIST({"Float64", SVE_FLOAT64}, {"Float32", SVE_FLOAT32}),
           "Float32 halves the result arrays, and keeps 7 digits. They are computed in Float64 either way."),
    SWITCH("Results", "SolveAllFrames", false,
           "Solves and keeps every frame at once, whatever the Cache Size, so that no step in time waits for "
           "a solve."),
    {0},
};

const sve_setting sve_stress_rows[] = {
    CHOICE("Method", "Formulation", 0, LIST({"Corrected", 0}, {"Paper", 1}),
           "Paper is the published right-hand side, with no trace correction, no lifting of the pressure, "
           "and plain differences. Corrected is more accurate.",
           ADVANCED),
    NUMBER("Method", "LengthScale", 0, AT_LEAST(0),
           "The length that weighs the momentum balance against the viscous stress, in the length unit. 0 "
           "takes the diameter of each region.",
           .unit = LENGTH_UNIT, ADVANCED, .cure = "a length, or 0 to take it from the geometry"),
    {0},
};

const sve_setting sve_poisson_rows[] = {
    SWITCH("Method", "ViscousTerm", true,
           "Includes the viscous force, through the vorticity at the boundary. Off gives the textbook form, "
           "which finds no pressure drop in Poiseuille flow."),
    SWITCH("Method", "DropOuterCells", false,
           "Fits the pressure only to the cells or voxels that have no face on the boundary. The others get "
           "a pressure that is continued from inside."),
    {0},
};

const sve_setting sve_opening_rows[] = {
    TEXT("Openings", "LabelArray",
         "The name of the labels on the Labelled Surface. Empty takes ModelFaceID, CellEntityIds, PatchId or "
         "its only array.",
         ADVANCED),
    INTEGERS(
        "Openings", "WallLabels", 0, (0), ANY,
        "The labels that are wall; every other one is then an opening. If there are none, the flow tells.",
        ADVANCED),
    SWITCH("Openings", "PickInlet", false,
           "The inlet is the opening nearest Inlet Point, not the one with the greatest mean inflow."),
    NUMBERS("Inlet Point", "InletPoint", 3, (0, 0, 0), ANY, "A point on or near the inlet.",
            .unit = LENGTH_UNIT, WHEN("PickInlet", "on")),
    {0},
};

const sve_setting sve_drop_rows[] = {
    ARRAY("Drop", "Pressure", SVE_SCALAR_ARRAY,
          "None takes RecoveredPressure. Any other array is taken to be in the Pressure Unit, as the drops "
          "are.",
          .unit = PRESSURE_UNIT),
    CHOICE("Drop", "Between", 0, LIST({"Openings", 0}, {"Planes", 1}, {"Spheres", 2}),
           "From the inlet to every other opening, or from the first plane or sphere to the second. Click in "
           "a render view to drag those."),
    NUMBERS("First Plane", "FirstOrigin", 3, (0, 0, 0), ANY,
            "A point of the plane. Of several cuts, the one nearest to it counts.", .unit = LENGTH_UNIT,
            WHEN("Between", "Planes")),
    NUMBERS("First Plane", "FirstNormal", 3, (1, 0, 0), ANY, "The plane's normal. Flow along it is positive.",
            WHEN("Between", "Planes")),
    NUMBERS("Second Plane", "SecondOrigin", 3, (0, 0, 0), ANY,
            "A point of the plane. Of several cuts, the one nearest to it counts.", .unit = LENGTH_UNIT,
            WHEN("Between", "Planes")),
    NUMBERS("Second Plane", "SecondNormal", 3, (1, 0, 0), ANY,
            "The plane's normal. Flow along it is positive.", WHEN("Between", "Planes")),
    NUMBERS("First Sphere", "FirstCenter", 3, (0, 0, 0), ANY, "The sphere's center.", .unit = LENGTH_UNIT,
            WHEN("Between", "Spheres")),
    NUMBER("First Sphere", "FirstRadius", 1, POSITIVE, "The sphere's radius, in the data's length unit.",
           .unit = LENGTH_UNIT, WHEN("Between", "Spheres")),
    NUMBERS("Second Sphere", "SecondCenter", 3, (0, 0, 0), ANY, "The sphere's center.", .unit = LENGTH_UNIT,
            WHEN("Between", "Spheres")),
    NUMBER("Second Sphere", "SecondRadius", 1, POSITIVE, "The sphere's radius, in the data's length unit.",
           .unit = LENGTH_UNIT, WHEN("Between", "Spheres")),
    {0},
};

const sve_setting sve_section_rows[] = {
    TEXT("Sections", "Sections",
         "Named points in the data's length unit, as 'inlet=0,0,10; outlet=0,0,90'. Each section passes "
         "through "
         "the nearest point of the centre line, and drops count from the first. Empty spaces them evenly."),
    NUMBER("Sections", "SectionSpacing", 0, AT_LEAST(0),
           "The distance between evenly spaced sections, in the length unit. 0 takes two diameters of each "
           "branch.",
           .unit = LENGTH_UNIT, .cure = "a length, or 0 for two diameters"),
    ARRAY(
        "Sections", "Pressure", SVE_SCALAR_ARRAY,
        "None takes RecoveredPressure, if there is one. Any other array is taken to be in the Pressure Unit.",
        .unit = PRESSURE_UNIT),
    INTEGER("Sections", "Sectors", 8, BETWEEN(0, 36),
            "The wall shear is given for so many sectors around each section. 0 leaves it out."),
    NUMBER("Sections", "FlowAveraging", 2, AT_LEAST(0),
           "Against noise, a section's flow is the mean over this many diameters of its branch. 0 takes its "
           "own plane alone.",
           ADVANCED),
    {0},
};

#define AS_THE_ESTIMATOR "Must be the estimator's, whose noise samples are drawn again for the error bars."

const sve_setting sve_control_volume_rows[] = {
    NUMBERS(
        "Box", "Bounds", 6, (0, 0, 0, 0, 0, 0), ANY,
        "The box round the body: xmin, xmax, ymin, ymax, zmin, zmax, in the data's length unit. Planar data "
        "ignores the pair across its plane. All zero is the data's extent, less a tenth on each side.",
        .unit = LENGTH_UNIT),
    NUMBER("Loads", "ShellDepth", 0.8, BETWEEN(0, 1),
           "The load is a mean over nested boxes, which span this part of the way from Bounds to the body. 0 "
           "takes Bounds alone."),
    ARRAY("Loads", "Pressure", SVE_SCALAR_ARRAY, "In the Pressure Unit. None takes RecoveredPressure.",
          .unit = PRESSURE_UNIT),
    NUMBERS("Loads", "MomentCenter", 3, (0, 0, 0), ANY,
            "The point that moments are taken about, in the data's length unit.", .unit = LENGTH_UNIT),
    ARRAY("Uncertainty", "VelocityUncertainty", SVE_ANY_ARRAY, AS_THE_ESTIMATOR, ADVANCED, FREE_CHOICE),
    NUMBER("Uncertainty", "NoiseLevel", 0, AT_LEAST(0), AS_THE_ESTIMATOR, ADVANCED, FREE_CHOICE),
    INTEGER("Uncertainty", "Seed", 0, ANY, AS_THE_ESTIMATOR, ADVANCED, FREE_CHOICE),
    {0},
};

const sve_setting sve_load_rows[] = {
    ARRAY("Loads", "Stress", SVE_TENSOR_ARRAY,
          "The whole stress, pressure included, in the Pressure Unit. None takes RecoveredStress.",
          .unit = PRESSURE_UNIT),
    NUMBERS("Loads", "MomentCenter", 3, (0, 0, 0), ANY,
            "The point that moments are taken about, in the data's length unit.", .unit = LENGTH_UNIT),
    {0},
};

const sve_setting sve_wall_rows[] = {
    CHOICE("Wall", "Method", 0, LIST({"Velocity Fit", 0}, {"Recovered Traction", 1}),
           "Recovered Traction takes the tangential part of the Stress Velocity Estimator's RecoveredStress. "
           "The fit to the velocity is more accurate."),
    CHOICE(
        "Wall", "Sampling", 0, LIST({"Automatic", 0}, {"Point Samples", 1}, {"Voxel Means", 2}),
        "Whether an image holds the velocity at each voxel's centre, or its mean over the whole voxel, solid "
        "included. Automatic takes means, unless the mask is binary and point samples fit far better.",
        ADVANCED),
    CHOICE("Wall", "WallMotion", 0, LIST({"Automatic", 0}, {"At Rest", 1}, {"Moving", 2}),
           "At Rest makes the fitted velocity vanish at the wall; Moving leaves it free. Automatic takes "
           "each smooth piece of the wall to be at rest, unless the velocity plainly does not vanish there.",
           ADVANCED),
    {0},
};

const sve_setting sve_comparison_rows[] = {
    ARRAY("Comparison", "Field", SVE_ANY_ARRAY,
          "The array to judge. None takes RecoveredPressure, or else MeasuredVelocity."),
    ARRAY("Comparison", "ReferenceField", SVE_ANY_ARRAY,
          "The array to compare with. None takes the exact counterpart of Field, such as ExactPressure, or "
          "else one of the same name."),
    SWITCH("Comparison", "RemoveLevel", true,
           "Takes each region's mean out of scalars, and its mean pressure out of tensors. Vectors are "
           "compared as they are."),
    NUMBER("Comparison", "ReferenceScale", 1, ANY,
           "Multiplies the reference, to bring it to the unit of Field: for instance the density, for a "
           "kinematic pressure.",
           ADVANCED),
    {0},
};
