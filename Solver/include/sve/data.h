/* Data as it enters and leaves the library: a geometry in world space with named arrays, in the user's
 * units. Frames, surfaces and tables all have this form, so a door converts one type each way. */
#ifndef SVE_DATA_H
#define SVE_DATA_H

#include <stddef.h>
#include <sve/import.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  SVE_IMAGE = 0,   /**< Even steps. Values at its points stand for the voxels around them. */
  SVE_RECTILINEAR, /**< Any steps along the world's axes. */
  SVE_CURVED,      /**< A grid in its numbering alone, with `points` anywhere. */
  SVE_CELLS,       /**< `points` and cells, perhaps none. */
  SVE_TABLE        /**< No place at all: the `n_points` entries are rows. */
} sve_geometry_kind;

/** Linear cells, with the numbers and the order of points that VTK's file formats give them. */
typedef enum {
  SVE_CELL_VERTEX = 1,
  SVE_CELL_LINE = 3,
  SVE_CELL_TRIANGLE = 5,
  SVE_CELL_POLYGON = 7,
  SVE_CELL_PIXEL = 8,
  SVE_CELL_QUAD = 9,
  SVE_CELL_TETRAHEDRON = 10,
  SVE_CELL_VOXEL = 11,
  SVE_CELL_HEXAHEDRON = 12,
  SVE_CELL_WEDGE = 13,
  SVE_CELL_PYRAMID = 14
} sve_cell_type;

/** In a grid, which the first three kinds are, the first index runs fastest, for points and for cells. */
typedef struct {
  sve_geometry_kind kind;
  int64_t counts[3]; /**< A grid's points along each axis; 1 across a plane. */
  /** An image's point (i, j, k) lies at origin + i spacing[0] axes[0] + ... All-zero axes are the world's. */
  double origin[3], spacing[3], axes[3][3];
  const double *coordinates[3]; /**< Of a rectilinear grid. */
  int64_t n_points, n_cells;    /**< Not read for a grid. */
  const double *points;         /**< 3 for each. */
  const uint8_t *cell_types;    /**< An sve_cell_type for each cell. */
  const int64_t *cell_start;    /**< n_cells + 1 places in cell_points, from 0. */
  const int64_t *cell_points;
  const sve_import_cells *parts; /**< In place of the three arrays above, for cells of any other type. */
  bool voxel_centers;            /**< These cells are those of images, as sve_import_options has it. */
  bool joined;                   /**< From blocks or pieces, which repeat cells by design. */
} sve_geometry;

typedef enum {
  SVE_FLOAT64 = 0,
  SVE_FLOAT32,
  SVE_INT8,
  SVE_UINT8,
  SVE_INT16,
  SVE_UINT16,
  SVE_INT32,
  SVE_UINT32,
  SVE_INT64,
  SVE_UINT64
} sve_number_type;

/** What a viewer shows first. The active vectors are also the first guess at the velocity. */
typedef enum { SVE_NO_ROLE = 0, SVE_ACTIVE_SCALARS, SVE_ACTIVE_VECTORS, SVE_ACTIVE_NORMALS } sve_role;

typedef struct {
  const char *name;
  sve_location location;
  int components; /**< 0, with no values, if the blocks of joined data differ in it. */
  sve_number_type type;
  const void *values;
  /** In bytes: along a grid's three axes (else the first, from entry to entry), then from one component to
   * the next. All zero: packed, entry after entry. */
  int64_t strides[4];
  sve_role role;
} sve_array;

/** A fact about the whole data, as numbers or else as texts: VTK's field data. */
typedef struct {
  const char *name;
  int count;
  const double *numbers;
  const char *const *texts;
} sve_note;

/** The note that says how a scan's axes lie in the patient: "RAS" or "LPS". */
#define SVE_WORLD_NOTE "PatientAxes"

/** Start from {0}. A caller may point it at arrays of its own, which are only read, or else grow it with the
 * functions below; not both. */
typedef struct {
  sve_geometry geometry;
  int n_arrays, n_notes;
  const sve_array *arrays;
  const sve_note *notes;
  const uint8_t *visible[2]; /**< By sve_location: 0 where an entry is blanked. NULL if none is. */
  void *owner;
  void (*release)(void *owner); /**< Told when the data is no longer needed; may be NULL. */
} sve_data;

/** Calls `release`, and leaves {0}. */
void sve_data_release(sve_data *data);

int64_t sve_geometry_count(const sve_geometry *geometry, sve_location location);
void sve_geometry_point(const sve_geometry *geometry, int64_t point, double position[3]);
size_t sve_number_size(sve_number_type type);

/** NULL if there is none. */
const sve_array *sve_data_array(const sve_data *data, const char *name, sve_location location);
const sve_note *sve_data_note(const sve_data *data, const char *name);

/** Writes an array of `data` as packed doubles. */
void sve_data_read(const sve_data *data, const sve_array *array, double *values);

/** Zeroed memory that lives as long as `data`. NULL, with the message set, if there is none. */
void *sve_data_take(sve_context *context, sve_data *data, int64_t count, size_t size);

/** Adds an array in place of any of its name and location, with a copy of the name. Its values are not
 * copied. If they are NULL, the array gets packed zeros for every entry of the geometry.
 * @return The values; NULL, with the message set, if there is no memory. */
void *sve_data_add_array(sve_context *context, sve_data *data, sve_array array);

/** Adds a copy of a note, in place of any of its name. */
sve_status sve_data_add_note(sve_context *context, sve_data *data, sve_note note);

/** The frames of a recording. */
typedef struct {
  int64_t n_frames;
  const double *times; /**< In the data's time unit. NULL: they count 0, 1, 2. */
  void *user_data;
  /** Fills `frame`, which is {0}, or fails through sve_context_fail(). Frames are asked for in any order, and
   * perhaps again, on the caller's thread. Several are held at once, each until its `release`. */
  sve_status (*read)(sve_context *context, void *user_data, int64_t index, sve_data *frame);
  /** For sve_series_update(): differs whenever a frame of the same index may differ. While it is 0, another
   * `user_data` or `read` tells that too. */
  uint64_t stamp;
} sve_source;

#ifdef __cplusplus
}
#endif
#endif
