/* The sections of a legacy VTK file, each of which starts with a keyword. */
#ifndef SVE_READERS_VTK_LEGACY_SECTIONS_H
#define SVE_READERS_VTK_LEGACY_SECTIONS_H

#include "vtk_legacy/scanner.h"

typedef struct {
  sve_scanner scanner;
  sve_data *frame, scratch;
  bool skims;       /* The values at points and cells are checked, but not kept. */
  int64_t n_tuples; /* Of the POINT_DATA or CELL_DATA that is being read; -1 before either. */
  sve_location location;
  const uint8_t *ghosts[2];
  double time; /* NaN if the file has none. */
} sve_legacy_file;

/* geometry.c */

/* Reads what follows DATASET. */
sve_status sve_legacy_start_geometry(sve_legacy_file *file);
/* Reads the scanner's section, if it is one of the geometry. */
sve_status sve_legacy_read_geometry(sve_legacy_file *file, bool *known);
/* Refuses a geometry that lacks a section. */
sve_status sve_legacy_check_geometry(sve_legacy_file *file);

#endif
