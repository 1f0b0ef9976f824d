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
    TEXT(
        "Columns", "UncertaintyColumns",
        "The columns with one standard deviation of u, v and w, or the one for all: names or numbers between "
        "commas, or none. Empty finds them. They become the array VelocityUncertainty.",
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
           "Reads the valid rows as loose points, even if they lie on a grid or their columns have no names.",
           ADVANCED),
    {0},
};

#define FILE_LENGTH_UNITS                                                                                    \
  {"From File", -1}, {"m", 0}, {"cm", 1}, {"mm", 2},                                                         \
  {                                                                                                          \
    "um", 3                                                                                                  \
  }
#define FILE_SPEED_UNITS                                                                                     \
  {"From File", -1}, {"m/s", 0}, {"cm/s", 1},                                                                \
  {                                                                                                          \
    "mm/s", 2                                                                                                \
  }

const sve_setting sve_scan_rows[] = {
    PATH("Components", "SecondComponentFile",
         "The file with the second component, if the opened file holds only the first. Of a series, its "
         "first file."),
    PATH("Components", "ThirdComponentFile", "The file with the third component."),
    CHOICE("Components", "ComponentAxes", 3,
           LIST({"Automatic", 3}, {"Voxel", 0}, {"World RAS", 1}, {"World LPS", 2}, {"Slab LPS", 4},
                {"DICOM Image", 5}),
           "What the stored components lie along. Automatic: what the file or its writer defines, or else "
           "Voxel: the "
           "rising indices i, j, k. World RAS and LPS: the patient's axes. Slab LPS: the voxel axes nearest "
           "to left, "
           "back and head. DICOM Image: the rows, columns and normal that dcm2niix started from."),
    {0},
};

const sve_setting sve_nifti_rows[] = {
    SWITCH("Components", "ComponentsOnFourthAxis", false,
           "The fourth axis of the file counts components and the fifth frames, not the other way round.",
           ADVANCED),
    CHOICE("Units", "VelocityUnit", 0, SPEED_UNITS,
           "The unit of the values after the file's slope and intercept. For phase, keep m/s and apply "
           "Prepare Velocity."),
    CHOICE("Units", "LengthUnit", -1, LIST(FILE_LENGTH_UNITS),
           "The unit of the file's affine, if it states none or a wrong one."),
    {0},
};

const sve_setting sve_nrrd_rows[] = {
    CHOICE("Units", "VelocityUnit", -1, LIST(FILE_SPEED_UNITS),
           "The unit of the vectors. From File: its sample units, or else m/s."),
    CHOICE("Units", "LengthUnit", -1, LIST(FILE_LENGTH_UNITS),
           "The unit of the directions and the origin. From File: its space units, or else mm."),
    {0},
};

const sve_setting sve_dicom_rows[] = {
    INTEGER("Scan", "SeriesNumber", 0, AT_LEAST(0),
            "The number of any series of the scan to read, if there are several. 0 takes the scan of the "
            "opened file, or else the largest."),
    SWITCH("Scan", "CheckDirections", true,
           "Settles the axes and signs that the headers do not state by the divergence, and checks those "
           "that they do.",
           ADVANCED),
    NUMBER("Scan", "VENC", 0, AT_LEAST(0),
           "The velocity of a phase of pi, in m/s, if the files state none or a wrong one. 0 uses theirs.",
           .unit = "m/s", ADVANCED),
    NUMBER("Scan", "FrameInterval", 0, AT_LEAST(0),
           "The time between phases, in s. 0 uses their trigger times.", .unit = "s",
           .cure = "the time between frames in s, or 0", ADVANCED),
    {0},
};

const sve_setting sve_hdf5_rows[] = {
    CHOICE("Units", "LengthUnit", 2, LENGTH_UNITS, "The unit of dx, of the origin and of Voxel Size."),
    CHOICE("Units", "VelocityUnit", 0, SPEED_UNITS, "The unit of u, v and w."),
    NUMBERS("Units", "VoxelSize", 3, (0, 0, 0), AT_LEAST(0),
            "The voxel's size, if the file has no dx or a wrong one. 0 0 0 uses dx.", .unit = LENGTH_UNIT,
            ADVANCED),
    {0},
};

const sve_setting sve_matlab_rows[] = {
    CHOICE(
        "Arrays", "Layout", 0, LIST({"Automatic", 0}, {"Meshgrid", 1}, {"Ndgrid", 2}),
        "For lists x and y of one length: whether the arrays are u(y, x), as meshgrid has them, or u(x, y). "
        "Automatic takes the first, with a warning."),
    {0},
};

const sve_setting sve_variable_rows[] = {
    TEXT("Arrays", "Variables",
         "The arrays with the x, y and z components, with commas between them, or one array with all. Empty "
         "finds them."),
    CHOICE("Units and Axes", "LengthUnit", -1, LIST(FILE_LENGTH_UNITS, {"px", 4}),
           "The unit of the coordinates. From File: the one that it states, or else m."),
    CHOICE("Units and Axes", "VelocityUnit", -1, LIST(FILE_SPEED_UNITS, {"px/s", 3}, {"px/frame", 4}),
           "The unit of the vectors. From File: the one that it states, or else m/s."),
    {0},
};

const sve_setting sve_interval_rows[] = {
    NUMBER("Units", "FrameInterval", 0, AT_LEAST(0),
           "The time between frames, in s. 0 uses the times in the files, or else counts 0, 1, 2.",
           .unit = "s", .cure = "the time between frames in s, or 0"),
    {0},
};
