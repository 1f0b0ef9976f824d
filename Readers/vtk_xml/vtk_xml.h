/* VTK's XML formats for one data set. */
#ifndef SVE_READERS_VTK_XML_H
#define SVE_READERS_VTK_XML_H

#include "vtk_xml/scanner.h"

#include <sve/data.h>

/* The types of data set. The first four are numbered as sve_geometry_kind. */
enum { SVE_VTK_POLY_DATA = SVE_CELLS + 1, SVE_VTK_TYPES };
extern const char *const sve_vtk_types[SVE_VTK_TYPES], *const sve_vtk_suffixes[SVE_VTK_TYPES];
extern const char *const sve_vtk_number_names[SVE_UINT64 + 1]; /* By sve_number_type. */
extern const char *const sve_vtk_role_names[SVE_ACTIVE_NORMALS + 1];

/* The bits of the array vtkGhostType. */
enum { SVE_HIDDEN_POINT = 2, SVE_REFINED_CELL = 8, SVE_HIDDEN_CELL = 32 };

typedef struct {
  sve_pool scratch;
  const sve_xml_element *root, *set, *piece, *appended;
  int type;
  bool swapped, compressed, by_lz4;
  size_t header_size; /* Of the numbers that give the length of binary data. */
} sve_vtk_file;

/* Loads a file into its scratch, which the caller releases also after a failure. */
sve_status sve_vtk_load(sve_context *context, const char *path, sve_vtk_file *file);

enum { SVE_ANY_COUNT = -1 };

/* The values of a DataArray, which live as long as `owner`. Strings are bytes, each with a NUL after it.
 * @param[in,out] tuples How many there must be, or SVE_ANY_COUNT. */
sve_status sve_vtk_decode(sve_context *context, sve_vtk_file *file, const sve_xml_element *element,
                          sve_data *owner, int64_t *tuples, sve_array *array);
/* The same as doubles, of which each tuple must have `components`. */
sve_status sve_vtk_decode_doubles(sve_context *context, sve_vtk_file *file, const sve_xml_element *element,
                                  sve_data *owner, int64_t tuples, int components, const double **values);
/* The DataArray of that name in `parent`; NULL if there is none. */
const sve_xml_element *sve_vtk_array(const sve_xml_element *parent, const char *name);

/* With `counts_only`, refuses what cannot be treated, and gives no points or cells. */
sve_status sve_vtk_read_geometry(sve_context *context, sve_vtk_file *file, bool counts_only, sve_data *frame);
/* The arrays, the blanking, and the field data but for TimeValue. */
sve_status sve_vtk_read_values(sve_context *context, sve_vtk_file *file, sve_data *frame);
/* Blanks what the ghost flags, which may be NULL, and vtkValidPointMask hide. */
sve_status sve_vtk_set_visible(sve_context *context, sve_pool *scratch, const uint8_t *ghosts[2],
                               sve_data *frame);
/* 0 for a type of VTK's that is no sve_cell_type. */
uint8_t sve_vtk_linear_type(double type);

/* SVE_ERR_UNSUPPORTED, for what only VTK itself reads. */
sve_status sve_vtk_refuse(sve_context *context, const char *what);

#endif
