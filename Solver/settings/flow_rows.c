/* The rows that the filters on velocity share. */
#include "settings/table.h"

const sve_setting sve_data_rows[] = {
    ARRAY("Data", "Velocity", SVE_VECTOR_ARRAY,
          "The velocity, with 2 or 3 components. None finds it: the active or only vector array, one with a "
          "usual name, or scalars such as u, v and w.",
          INHERITED),
    ARRAY("Data", "Mask", SVE_SCALAR_ARRAY,
          "An array that tells fluid from solid. On voxels, values between 0 and 1 are also taken as the "
          "part of the voxel that is fluid. Velocity that is NaN or blanked is never fluid.",
          INHERITED),
    NUMBER("Data", "MaskThreshold", 0.5, ANY, "Fluid is where the mask is at least this.", INHERITED),
    SWITCH("Data", "InvertMask", false, "Fluid is where the mask is below the threshold.", INHERITED),
    CHOICE("Units", "LengthUnit", 0, LENGTH_UNITS,
           "The unit of the data's coordinates. With all four units at their defaults, any consistent system "
           "works.",
           INHERITED),
    CHOICE("Units", "VelocityUnit", 0, SPEED_UNITS, "The unit of the velocity array.", INHERITED),
    CHOICE("Units", "TimeUnit", 0, LIST({"s", 0}, {"ms", 1}),
           "The unit of the data's times, and of Time Step.", INHERITED),
    CHOICE("Units", "PressureUnit", 0, LIST({"Pa", 0}, {"kPa", 1}, {"mmHg", 2}),
           "The unit of pressures and stresses.", FREE_CHOICE),
    NUMBER("Time", "TimeStep", 0, AT_LEAST(0),
           "The time between frames, for file series that only count 0, 1, 2. With 0 the data's own times "
           "are used.",
           .unit = "the time unit", INHERITED, .cure = "the time between frames, or 0 for the data's times"),
    SWITCH("Time", "Periodic", false,
           "The frames are one cycle: the first follows the last, after the mean step.", FREE_CHOICE),
    {0},
};

const sve_setting sve_inheriting_rows[] = {
    SWITCH("Reuse", "UseRecordedSettings", true,
           "Properties that are not set take the arrays, units, times "
           "and fluid that an estimator upstream has recorded.",
           ADVANCED),
    {0},
};

const sve_setting sve_standalone_rows[] = {
    SWITCH("Reuse", "UseRecordedSettings", false,
           "Properties that are not set take the values that another estimator upstream has recorded.",
           ADVANCED),
    {0},
};

const sve_setting sve_cache_rows[] = {
    INTEGER("Reuse", "CacheSize", 512, ANY,
            "The memory for recent frames and results, in MiB. The frames "
            "that one solve needs are kept in any case.",
            .unit = "MiB", ADVANCED),
    {0},
};

const sve_setting sve_symmetry_rows[] = {
    CHOICE("Symmetry", "Symmetry", 0, LIST({"None", 0}, {"Axisymmetric", 1}),
           "Axisymmetric: planar data is a meridian plane, on one side of the axis or on both, and a third "
           "component is the swirl. A wedge that is one cell thick needs no setting.",
           INHERITED),
    NUMBERS("Symmetry", "AxisPoint", 3, (0, 0, 0), ANY, "A point of the axis, in the data's coordinates.",
            .unit = LENGTH_UNIT, WHEN("Symmetry", "Axisymmetric"), INHERITED),
    NUMBERS("Symmetry", "AxisDirection", 3, (1, 0, 0), ANY, "The direction of the axis, in the data's plane.",
            WHEN("Symmetry", "Axisymmetric"), INHERITED),
    {0},
};

const sve_setting sve_fluid_rows[] = {
    CHOICE("Fluid", "Preset", 0, LIST({"None", 0}, {"Blood", 1}),
           "Values for the properties that are not set. Blood is a density of 1060, a viscosity of 0.0035, "
           "mmHg, and frames that are periodic.",
           .record = SVE_RECORDED),
    NUMBER("Fluid", "Density", 1000, AT_LEAST(0),
           "In kg/m^3, whatever the units of the data. 0 is Stokes flow.", .unit = "kg/m^3", INHERITED),
    CHOICE("Fluid", "ViscosityModel", 0,
           LIST({"Newtonian", 0}, {"Array", 1}, {"Carreau-Yasuda", 2}, {"Power Law", 3}, {"Casson", 4}),
           "A constant viscosity, one from an array, or a law of the shear rate g.", INHERITED),
    NUMBER(
        "Fluid", "Viscosity", 0.001, POSITIVE,
        "The dynamic viscosity in Pa s, whatever the units of the data. Water has 0.001, blood about 0.0035.",
        .unit = "Pa s", WHEN("ViscosityModel", "Newtonian"), INHERITED),
    ARRAY("Fluid", "ViscosityArray", SVE_SCALAR_ARRAY,
          "The dynamic viscosity at each point or cell, in Pa s.", .unit = "Pa s",
          WHEN("ViscosityModel", "Array"), INHERITED),
    NUMBER("Fluid", "ZeroShearViscosity", 0.056, POSITIVE,
           "mu_0 in Pa s, of mu = mu_inf + (mu_0 - mu_inf) (1 + (lambda g)^a)^((n - 1) / a).", .unit = "Pa s",
           WHEN("ViscosityModel", "Carreau-Yasuda"), INHERITED),
    NUMBER("Fluid", "InfiniteShearViscosity", 0.00345, AT_LEAST(0),
           "mu_inf of the Carreau-Yasuda law, in Pa s.", .unit = "Pa s",
           WHEN("ViscosityModel", "Carreau-Yasuda"), INHERITED),
    NUMBER("Fluid", "RelaxationTime", 1.902, AT_LEAST(0), "lambda of the Carreau-Yasuda law, in s.",
           .unit = "s", WHEN("ViscosityModel", "Carreau-Yasuda"), INHERITED),
    NUMBER("Fluid", "YasudaExponent", 1.25, POSITIVE, "a of the Carreau-Yasuda law. 2 gives Carreau's law.",
           WHEN("ViscosityModel", "Carreau-Yasuda"), INHERITED),
    NUMBER("Fluid", "CarreauIndex", 0.22, POSITIVE, "n of the Carreau-Yasuda law.",
           WHEN("ViscosityModel", "Carreau-Yasuda"), INHERITED),
    NUMBER("Fluid", "PowerLawConsistency", 0.017, POSITIVE, "K in Pa s^n, of mu = K g^(n - 1).",
           .unit = "Pa s^n", WHEN("ViscosityModel", "Power Law"), INHERITED),
    NUMBER("Fluid", "PowerLawIndex", 0.708, POSITIVE,
           "n of the power law. Below 1 the fluid thins with shear.", WHEN("ViscosityModel", "Power Law"),
           INHERITED),
    NUMBER("Fluid", "CassonViscosity", 0.00345, POSITIVE,
           "mu_c in Pa s, of mu = (sqrt(mu_c) + sqrt(tau_y / g))^2.", .unit = "Pa s",
           WHEN("ViscosityModel", "Casson"), INHERITED),
    NUMBER("Fluid", "YieldStress", 0.005, AT_LEAST(0), "tau_y of Casson's law, in Pa.", .unit = "Pa",
           WHEN("ViscosityModel", "Casson"), INHERITED),
    NUMBER(
        "Fluid", "MinimumShearRate", 0.01, AT_LEAST(0),
        "In 1/s. The power law and Casson's law never take a lower shear rate, which bounds the viscosity.",
        .unit = "1/s", ADVANCED, INHERITED),
    {0},
};

#define DENOISE_ROW(heading)                                                                                 \
  CHOICE(heading, "Denoise", 0, LIST({"Automatic", 0}, {"Off", 1}),                                          \
         "Automatic measures the noise in the velocity, and smooths the data and the result as far as it "   \
         "calls for. Off takes the velocity as it is.",                                                      \
         FREE_CHOICE)

const sve_setting sve_denoise_rows[] = {
    DENOISE_ROW("Noise"),
    {0},
};

const sve_setting sve_dynamics_rows[] = {
    CHOICE("Momentum Balance", "TimeScheme", 0,
           LIST({"Central", 0}, {"Central 4", 1}, {"BDF1", 2}, {"BDF2", 3}, {"BDF2 Midpoint", 4},
                {"Steady", 5}, {"Taylor", 6}),
           "How the velocity is differenced in time. Central suits noisy data, and Central 4 clean data. The "
           "BDF schemes look only backwards, except in the first frames. Data without time is steady. Taylor "
           "takes each frame alone, as a pattern that is carried unchanged.",
           FREE_CHOICE),
    NUMBERS("Momentum Balance", "ConvectionVelocity", 3, (0, 0, 0), ANY,
            "The velocity at which the flow is carried, in the velocity unit. 0 0 0 takes each frame's mean.",
            .unit = VELOCITY_UNIT, WHEN("TimeScheme", "Taylor"), FREE_CHOICE),
    NUMBERS("Momentum Balance", "Gravity", 3, (0, 0, 0), ANY, "An acceleration in m/s^2, in world axes.",
            .unit = "m/s^2", ADVANCED, INHERITED),
    ARRAY("Momentum Balance", "BodyForce", SVE_VECTOR_ARRAY, "A force per volume, in N/m^3.", .unit = "N/m^3",
          ADVANCED, INHERITED),
    ARRAY("Momentum Balance", "ReynoldsStress", SVE_TENSOR_ARRAY,
          "For the mean of a turbulent flow: the covariance of the velocity's fluctuations (XX YY ZZ XY YZ "
          "XZ), in the velocity unit squared.",
          .unit = "the velocity unit squared", ADVANCED, INHERITED),
    NUMBERS("Momentum Balance", "VoxelSize", 3, (0, 0, 0), AT_LEAST(0),
            "If not zero, the velocity is first projected onto the measurement space of voxels with these "
            "edges, in the length unit.",
            .unit = LENGTH_UNIT, ADVANCED, .record = SVE_RECORDED,
            .cure = "the voxel's edges, or 0 0 0 for no projection"),
    NUMBER(
        "Momentum Balance", "WindowSize", 0, BETWEEN(0, 16),
        "The width of PIV's interrogation windows, in steps between vectors: 2 for 50% overlap, 4 for 75%. "
        "The stress that they hide is added. 0 finds it from the momentum balance, and 1 adds none.",
        ADVANCED, FREE_CHOICE, .cure = "the window's width in steps between vectors, or 0 to find it"),
    DENOISE_ROW("Momentum Balance"),
    {0},
};
