/* The rows of the readers. The files to open are no setting. */
#include "settings/table.h"

const sve_setting sve_piv_rows[] = {
    SWITCH("Series", "WholeSeries", false,
           "Reads all files in the folder whose names differ from the first only in their numbers. For "
           "series that the file dialog does not group."),
    NUMBER("Series", "FrameInterval", 0, AT_LEAST(0),
           "The time from one file to the next, in s; not the pulse gap. 0 uses the time stamps of the "
           "files, or else counts 0, 1, 2.",
           .unit = "s", .cure = "the time between frames in s, or 0"),
    CHOICE("Units and Axes", "LengthUnit", 0,
           LIST({"From File", 0}, {"m", 1}, {"cm", 2}, {"mm", 3}, {"um", 4}, {"px", 5}),
           "The unit of the positions in the file, if it states none or a wrong one."),
    CHOICE("Units and Axes", "VelocityUnit", 0,
           LIST({"From File", 0}, {"m/s", 1}, {"cm/s", 2}, {"mm/s", 3}, {"um/s", 4}, {"px/s", 5},
                {"px/frame", 6}),
           "The unit of the vectors in the file, if it states none or a wrong one."),
    {0},
};

const sve_setting sve_calibration_rows[] = {
    NUMBER("Units and Axes", "PixelSize", 0, AT_LEAST(0),
           "Metres per pixel. A file with no units is then taken to be in pixels. 0 uses the file's scale.",
           .unit = "m", .cure = "a value above 0, or 0 to use the file's"),
    NUMBER("Units and Axes", "PulseGap", 0, AT_LEAST(0),
           "The time between the two images of a pair, in s, for vectors that are shifts. 0 uses the file's.",
           .unit = "s", .cure = "a value above 0, or 0 to use the file's"),
    {0},
};

const sve_setting sve_flip_rows[] = {
    SWITCH("Units and Axes", "FlipY", false,
           "Negates y, and nothing else. To mirror the whole flow, turn on Flip V as well."),
    SWITCH("Units and Axes", "FlipV", false, "Negates v, for files whose v points against their y."),
    {0},
};

const sve_setting sve_column_rows[] = {
    TEXT("Columns", "XColumn",
         "The column with x: its name, its number counted from 1, or none. Empty finds it.", ADVANCED),
    TEXT("Columns", "YColumn",
         "The column with y: its name, its number counted from 1, or none. Empty finds it.", ADVANCED),
    TEXT("Columns", "ZColumn",
         "The column with z: its name, its number counted from 1, or none. Empty finds it.", ADVANCED),
    TEXT("Columns", "UColumn",
         "The column with u: its name, its number counted from 1, or none. Empty finds it.", ADVANCED),
    TEXT("Columns", "VColumn",
         "The column with v: its name, its number counted from 1, or none. Empty finds it.", ADVANCED),
    TEXT("Columns", "WColumn",
         "The column with w: its name, its number counted from 1, or none. Empty finds it.", ADVANCED),
    TEXT("Columns", "FlagColumn",
         "The column with the flag for invalid vectors: its name, its number counted from 1, or none. Empty "
         "finds it.",
         ADVANCED),
    TEXT("Columns", "TimeColumn",
         "The column whose values divide the rows into frames: its name, its number counted from 1, or none. "
         "Empty finds it.",
         ADVANCED),
    CHOICE("Columns", "FlagMeaning", 0,
           LIST({"Automatic", 0}, {"Zero Is Valid", 1}, {"Non-Zero Is Valid", 2}, {"Positive Is Valid", 3}),
           "How to read the flag column. Automatic goes by the file's legend, or else by its name.",
           ADVANCED),
    CHOICE(
        "Columns", "ZeroVectors", 0, LIST({"Automatic", 0}, {"Valid", 1}, {"Invalid", 2}),
        "Whether a vector with all components 0 is data. Automatic: yes, except in DaVis's own text format.",
        ADVANCED),
    SWITCH("Columns", "ScatteredPoints", false,
           "Reads the valid rows as loose points, for particle tracks. Triangulate or grid them before an "
           "estimator.",
           ADVANCED),
    {0},
};

const sve_setting sve_nifti_rows[] = {
    PATH("Components", "SecondComponentFile",
         "The file with the second component, if the opened file holds only the first."),
    PATH("Components", "ThirdComponentFile", "The file with the third component."),
    CHOICE("Components", "ComponentAxes", 0, LIST({"Voxel", 0}, {"World RAS", 1}, {"World LPS", 2}),
           "What the stored components lie along; NIfTI does not say. Voxel: the file's rising indices i, j, "
           "k. World RAS: the x, y, z of its affine. World LPS: DICOM's and ITK's patient axes."),
    SWITCH("Components", "ComponentsOnFourthAxis", false,
           "The fourth axis of the file counts components and the fifth frames, not the other way round.",
           ADVANCED),
    CHOICE("Units", "VelocityUnit", 0, SPEED_UNITS,
           "The unit of the values after the file's slope and intercept. For phase, keep m/s and apply "
           "Prepare Velocity."),
    CHOICE("Units", "LengthUnit", -1, LIST({"From File", -1}, {"m", 0}, {"cm", 1}, {"mm", 2}, {"um", 3}),
           "The unit of the file's affine, if it states none or a wrong one."),
    NUMBER("Units", "FrameInterval", 0, AT_LEAST(0), "The time between frames, in s. 0 uses the file's.",
           .unit = "s", .cure = "the time between frames in s, or 0"),
    {0},
};

const sve_setting sve_hdf5_rows[] = {
    CHOICE("Units", "LengthUnit", 2, LENGTH_UNITS, "The unit of dx and of Voxel Size."),
    CHOICE("Units", "VelocityUnit", 0, SPEED_UNITS, "The unit of u, v and w."),
    NUMBER("Units", "FrameInterval", 0, AT_LEAST(0),
           "The time between frames, in s, which the file does not store. 0 counts 0, 1, 2.", .unit = "s",
           .cure = "the time between frames in s, or 0"),
    NUMBERS("Units", "VoxelSize", 3, (0, 0, 0), AT_LEAST(0),
            "The voxel's size, if the file has no dx or a wrong one. 0 0 0 uses dx.", .unit = LENGTH_UNIT,
            ADVANCED),
    {0},
};

const sve_setting sve_interval_rows[] = {
    NUMBER("Units", "FrameInterval", 0, AT_LEAST(0),
           "The time between frames. 0 uses the times in the files, or else counts 0, 1, 2.", .unit = "s",
           .cure = "the time between frames in s, or 0"),
    {0},
};
