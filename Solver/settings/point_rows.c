/* The rows for accelerations, tracks and scattered points. */
#include "settings/table.h"

#define TRACK_WINDOW(heading)                                                                                \
  INTEGER(heading, "TrackWindow", 0, BETWEEN(0, 17),                                                         \
          "The odd number of frames in each fit along a track, from 3 to 17. 0 chooses it by "               \
          "cross-validation.",                                                                               \
          ADVANCED)

const sve_setting sve_acceleration_rows[] = {
    ARRAY("Tracks and Points", "Acceleration", SVE_VECTOR_ARRAY,
          "The material acceleration, in the velocity unit per second. It replaces the differences in time "
          "and space, so one frame is enough.",
          .unit = "the velocity unit per second", .record = SVE_INHERITED),
    {0},
};

const sve_setting sve_point_rows[] = {
    SWITCH("Tracks and Points", "FindAcceleration", true,
           "Points without cells take an Acceleration that has a usual name, or else fit their tracks.",
           ADVANCED),
    ARRAY("Tracks and Points", "TrackID", SVE_SCALAR_ARRAY,
          "The number of each point's track, to fit the acceleration. None finds an array with a usual name.",
          ADVANCED, .record = SVE_RECORDED),
    TRACK_WINDOW("Tracks and Points"),
    NUMBER("Tracks and Points", "GridSpacing", 0, AT_LEAST(0),
           "The size of the voxels that the points are fitted to, in the length unit. 0 takes it from the "
           "density of the points.",
           .unit = LENGTH_UNIT, ADVANCED, FREE_CHOICE),
    NUMBER("Tracks and Points", "SmallestGap", 0, AT_LEAST(0),
           "An empty ball of this diameter is not fluid, in the length unit. 0 goes by the local density of "
           "the points.",
           .unit = LENGTH_UNIT, ADVANCED, FREE_CHOICE),
    INTEGERS("Tracks and Points", "FitNeighbours", 2, (0, 0), BETWEEN(0, 2048),
             "The points in each local fit of the velocity, and of the acceleration: 20 to 56 for kriging, "
             "more for a polynomial. 0 chooses by "
             "cross-validation.",
             ADVANCED),
    NUMBERS("Tracks and Points", "FitSmoothing", 2, (0, 0), BETWEEN(0, 1e6),
            "The weight of smoothness against the data in those two fits. 0 chooses by cross-validation.",
            ADVANCED),
    NUMBERS("Tracks and Points", "FitCoupling", 2, (0, 0), BETWEEN(0, 1e12),
            "The weight of the velocity's divergence, and of the acceleration's curl, against smoothness. 0 "
            "chooses by cross-validation.",
            ADVANCED),
    {0},
};

const sve_setting sve_bin_rows[] = {
    NUMBER("Statistics", "BinSize", 0, AT_LEAST(0),
           "For points without cells: the edge of the bins in which all frames are averaged, in the length "
           "unit. 0 averages each point by itself.",
           .unit = LENGTH_UNIT),
    {0},
};

const sve_setting sve_track_rows[] = {
    TEXT("Columns", "TrackColumn",
         "The column with the number of each particle's track: its name, its number counted from 1, or none. "
         "Empty finds it.",
         ADVANCED),
    {0},
};

const sve_setting sve_track_window_rows[] = {
    TRACK_WINDOW("Tracks"),
    {0},
};
