/* The rows of the tools that mend or make velocity data. */
#include "settings/table.h"

static const sve_choice signed_components[] = {{"u", 1}, {"-u", -1}, {"v", 2}, {"-v", -2},
                                               {"w", 3}, {"-w", -3}, {0}};

const sve_setting sve_preparation_rows[] = {
    ARRAY("Data", "Velocity", SVE_VECTOR_ARRAY,
          "The stored velocity or phase. None finds it, as the estimators do."),
    ARRAY("Data", "Mask", SVE_SCALAR_ARRAY,
          "Where the fluid is. Repairs neither use nor change what lies outside."),
    NUMBER("Data", "MaskThreshold", 0.5, ANY, "Repairs work where the mask is at least this."),
    SWITCH("Data", "InvertMask", false, "Repairs work where the mask is below the threshold."),
    CHOICE("Components", "NewU", 1, signed_components,
           "The stored component, with its sign, that becomes the first of the result."),
    CHOICE("Components", "NewV", 2, signed_components,
           "The stored component, with its sign, that becomes the second of the result."),
    CHOICE("Components", "NewW", 3, signed_components,
           "The stored component, with its sign, that becomes the third of the result."),
    CHOICE("Components", "ComponentAxes", 0, LIST({"Voxel", 0}, {"World", 1}),
           "In an oblique image, the axes along which u, v and w were encoded. Choose as in the reader. "
           "Input and result are in world axes either way."),
    NUMBERS("Phase Contrast", "VENC", 3, (0, 0, 0), ANY,
            "The velocity of a phase of pi, for each stored component, in the unit of the result. A 0 "
            "repeats the first. 0 0 0 uses what the reader has noted.",
            .unit = VELOCITY_UNIT),
    SWITCH("Phase Contrast", "PhaseToVelocity", false, "The stored values are phase: scales them by VENC."),
    NUMBERS("Phase Contrast", "PhaseRange", 2, (-4096, 4096), ANY,
            "The stored values that mean -VENC and +VENC, such as -4096 4096, 0 4096, or -3.14159 3.14159.",
            WHEN("PhaseToVelocity", "on")),
    SWITCH("Phase Contrast", "UndoAliasing", false,
           "Adds the multiples of 2 VENC that make each component continuous. Works best with a mask."),
    SWITCH("Phase Contrast", "UnwrapInTime", true,
           "Unwraps all frames together, so that each voxel is also continuous in time. Off unwraps each "
           "frame by itself.",
           WHEN("UndoAliasing", "on")),
    CHOICE("Phase Contrast", "BackgroundPhase", 0,
           LIST({"Off", 0}, {"Automatic", 1}, {"Constant", 2}, {"Linear", 3}, {"Quadratic", 4}, {"Cubic", 5}),
           "Subtracts a polynomial that is fitted to the still tissue, and adds BackgroundOffset and "
           "StillTissue. Automatic takes the lowest order that fits."),
    ARRAY("Phase Contrast", "Magnitude", SVE_SCALAR_ARRAY,
          "The scan's magnitude, which helps to find the still tissue. None finds it by its name.",
          UNLESS("BackgroundPhase", "Off")),
    {0},
};

const sve_setting sve_hole_rows[] = {
    INTEGER("Repair", "LargestHole", 4, AT_LEAST(0),
            "Groups of up to this many invalid vectors are filled from their neighbours, and marked in "
            "VectorStatus. Larger groups are bodies or gaps, and stay NaN. 0 fills nothing."),
    {0},
};

const sve_setting sve_dropout_rows[] = {
    SWITCH("Repair", "MendDropouts", false,
           "Bridges sudden dips of the speed along the flow, and takes vectors that are exactly zero for "
           "missing ones, so that the fluid ends where the data does."),
    {0},
};

const sve_setting sve_median_off_rows[] = {
    SWITCH("Repair", "MedianTest", false,
           "Rejects outliers by the normalised median test, before holes are filled."),
    {0},
};

const sve_setting sve_median_on_rows[] = {
    SWITCH("Repair", "MedianTest", true,
           "Rejects outliers by the normalised median test, before holes are filled. Left at its default, it "
           "spares uneven and curved grids, which are not PIV's."),
    {0},
};

const sve_setting sve_outlier_rows[] = {
    NUMBER("Repair", "MedianThreshold", 2, POSITIVE,
           "A vector is an outlier if its distance from its neighbours' median is more than this many times "
           "their own.",
           WHEN("MedianTest", "on")),
    NUMBER("Repair", "MedianNoise", 0, AT_LEAST(0),
           "Scatter that is taken as noise, in the unit of the result. 0 takes 2% of the speed that nine "
           "vectors in ten stay below.",
           .unit = VELOCITY_UNIT, WHEN("MedianTest", "on")),
    {0},
};

const sve_setting sve_mask_rows[] = {
    ARRAY("Mask Image", "SourceMask", SVE_SCALAR_ARRAY,
          "The mask, if Source is an image. None takes its only scalar array."),
    INTEGER("Mask Image", "Label", 0, ANY,
            "The value that marks the fluid in an image of labels. 0: values from 0 to 1 are fractions, and "
            "higher ones fluid."),
    NUMBER("Placement", "SourceScale", 1, POSITIVE,
           "Multiplies the coordinates of Source: 0.001 for a surface in mm on an image in m.",
           .cure = "a factor above 0: 0.001 takes mm to m"),
    SWITCH("Placement", "SourceIsLPS", false,
           "Negates x and y of Source: for a surface in DICOM's patient axes on an image from NIfTI."),
    {0},
};

const sve_setting sve_snapshot_rows[] = {
    INTEGER("Statistics", "MinimumSnapshots", 2, ANY,
            "A place with fewer valid vectors gets NaN, and is not fluid."),
    {0},
};

const sve_setting sve_measurement_rows[] = {
    CHOICE("Measurement", "Output", 0, LIST({"Voxel Means", 0}, {"Projection", 1}, {"Samples", 2}),
           "Voxel Means is an image, with FluidFraction. Projection is the smoothest field on the input's "
           "mesh that has those means. Samples is the input's own velocity, with noise alone."),
    NUMBERS("Measurement", "VoxelSize", 3, (0, 0, 0), AT_LEAST(0),
            "The voxel's edges in the length unit. The edge across a plane is not used.", .unit = LENGTH_UNIT,
            UNLESS("Output", "Samples")),
    CHOICE("Measurement", "Average", 0, LIST({"Fluid", 0}, {"Whole Voxel", 1}),
           "The mean over the fluid in each voxel, or over the whole voxel with the solid at rest, as MRI "
           "records it. With a Mesh: which of the two the image holds."),
    SWITCH("Measurement", "NoSlip", false,
           "With a Mesh: the velocity is zero on its walls. The openings are found from the flow, and stay "
           "free."),
    SWITCH("Measurement", "UseVoxelOrigin", false,
           "Start the grid at Voxel Origin, and not at the minimum of the bounds.", ADVANCED),
    NUMBERS("Measurement", "VoxelOrigin", 3, (0, 0, 0), ANY, "The low corner of the first voxel.",
            .unit = LENGTH_UNIT, WHEN("UseVoxelOrigin", "on"), ADVANCED),
    INTEGERS(
        "Measurement", "VoxelCounts", 3, (0, 0, 0), ANY,
        "Voxels along each axis; 0 reaches the far side of the data. The grid may cover only part of it.",
        ADVANCED),
    NUMBER("Measurement", "LengthScale", 0, AT_LEAST(0),
           "The length that weighs gradients against values in the projection's norm, in the length unit. 0 "
           "takes the diameter of each region.",
           .unit = LENGTH_UNIT, ADVANCED, .cure = "a length, or 0 to take it from the geometry"),
    CHOICE("Noise", "NoiseModel", 0, LIST({"Deviation", 0}, {"Phase Contrast", 1}, {"Paper", 2}),
           "The standard deviation is Noise Level; or 0.450 VENC / SNR, as usual in phase-contrast MRI; or "
           "0.798 VENC / SNR, as in the paper."),
    NUMBER("Noise", "NoiseLevel", 0, AT_LEAST(0),
           "The standard deviation of each component, in the velocity unit.", .unit = VELOCITY_UNIT,
           WHEN("NoiseModel", "Deviation"), .cure = "the noise's standard deviation, or 0"),
    NUMBER("Noise", "VENC", 1.5, POSITIVE, "The encoding velocity, in the velocity unit.",
           .unit = VELOCITY_UNIT, UNLESS("NoiseModel", "Deviation")),
    NUMBER("Noise", "SNR", 10, POSITIVE, "The signal-to-noise ratio.", UNLESS("NoiseModel", "Deviation")),
    INTEGER("Noise", "Seed", 0, ANY, "The same seed gives the same noise. Each frame has noise of its own."),
    {0},
};

const sve_setting sve_reference_flow_rows[] = {
    CHOICE("Flow", "Flow", 0,
           LIST({"Poiseuille", 0}, {"Womersley", 1}, {"Kovasznay", 2}, {"Taylor-Green", 3}, {"Beltrami", 4},
                {"Stokes", 5}, {"Rotation", 6}),
           "Poiseuille and Womersley run through a channel in 2D and a pipe in 3D. Womersley, Taylor-Green "
           "and Beltrami change in time. Stokes is the flow of the paper, and Rotation is rigid."),
    CHOICE("Flow", "Dimension", 2, LIST({"2D", 2}, {"3D", 3}),
           "The Beltrami flow is always 3D. Plane flows in 3D do not vary along z."),
    NUMBER("Flow", "Length", 0.01, POSITIVE,
           "The width of the channel or pipe, or the side of the square or cube, in m.", .unit = "m"),
    NUMBER("Flow", "Speed", 0.004, POSITIVE,
           "The speed on the centre line, or the scale of the velocity, in m/s.", .unit = "m/s"),
    NUMBER("Flow", "Period", 10, POSITIVE, "Of the Womersley flow, in s.", .unit = "s",
           WHEN("Flow", "Womersley")),
    INTEGER("Flow", "NumberOfFrames", 20, BETWEEN(1, 1e6),
            "Time steps in one period, or in the time in which a decaying flow slows by a factor of e."),
    NUMBERS(
        "Flow", "Axis", 3, (1, 0, 0), ANY,
        "The direction of the channel or pipe. Any other flow is turned so that its x axis points this way.",
        ADVANCED),
    NUMBER("Fluid", "Density", 1000, AT_LEAST(0), "In kg/m^3.", .unit = "kg/m^3", INHERITED),
    NUMBER("Fluid", "Viscosity", 0.001, POSITIVE, "The dynamic viscosity in Pa s.", .unit = "Pa s",
           INHERITED),
    CHOICE(
        "Grid", "Grid", 0, LIST({"Image", 0}, {"Mesh", 1}),
        "An image whose points are the centres of voxels, or triangles or tetrahedra fitted to the walls."),
    INTEGER("Grid", "Resolution", 32, AT_LEAST(2), "Voxels or cells along one Length."),
    NUMBER("Grid", "AspectRatio", 3, POSITIVE, "The length of the channel or pipe, in widths."),
    CHOICE("Grid", "Sampling", 0, LIST({"Points", 0}, {"Voxel Means", 1}),
           "The flow at each voxel's centre, or its mean. A mean velocity is over the whole voxel, as MRI "
           "records it: give FluidFraction to the estimator as its Mask.",
           WHEN("Grid", "Image")),
    {0},
};
