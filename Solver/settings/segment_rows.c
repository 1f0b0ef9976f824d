/* The rows of SegmentVessel. */
#include "settings/table.h"

const sve_setting sve_segment_rows[] = {
    ARRAY("Data", "Velocity", SVE_VECTOR_ARRAY,
          "The velocity, free of aliasing and background phase. None finds it, as the estimators do."),
    SWITCH("Data", "UseMagnitude", true, "Off finds the vessel and its wall from the velocity alone."),
    ARRAY("Data", "Magnitude", SVE_SCALAR_ARRAY,
          "The scan's signal magnitude. None takes an array named Magnitude or mag, if there is one.",
          WHEN("UseMagnitude", "on")),
    SWITCH("Vessel", "UseSeedPoint", false,
           "Take the vessel at Seed Point, and not the one with the most kinetic energy."),
    NUMBERS("Vessel", "SeedPoint", 3, (0, 0, 0), ANY, "A point in the vessel, in the data's coordinates.",
            .unit = LENGTH_UNIT, WHEN("UseSeedPoint", "on")),
    NUMBER(
        "Vessel", "Threshold", 0, AT_LEAST(0),
        "The least Angiogram of the vessel, before its wall is placed. Raise it to part vessels, and lower "
        "it to take in slow ones. 0 finds it: see the field array SegmentThreshold.",
        .unit = VELOCITY_UNIT, .cure = "a speed, or 0 to find it from the data"),
    ARRAY("Own Mask", "Mask", SVE_SCALAR_ARRAY,
          "A mask of the vessel, whose wall is then moved to where the data has it, by up to three voxels."),
    NUMBER("Own Mask", "MaskThreshold", 0.5, ANY, "The vessel is where the mask is at least this."),
    SWITCH("Own Mask", "InvertMask", false, "The vessel is where the mask is below the threshold."),
    {0},
};
