/* What the two kinds of MATLAB file share. Both offer arrays, cell arrays with a frame in each, and the
 * fields of structures. */
#ifndef SVE_READERS_MATLAB_H
#define SVE_READERS_MATLAB_H

#include "common/variables.h"

#include <matio.h>

enum { SVE_MOST_VARIABLES = 1000, SVE_LONGEST_UNITS = 80 };

/* A recording's state. */
typedef struct {
  sve_pool pool;
  sve_variables variables;
  sve_variable list[SVE_MOST_VARIABLES];
  struct {
    const char *path; /* In version 7.3. */
    int top, field;   /* In the others. The field of a structure, or -1. */
  } origins[SVE_MOST_VARIABLES];
  struct sve_hdf5_file *hdf5; /* During a call. */
  mat_t *mat;                 /* NULL for version 7.3. */
  int n_tops;
  matvar_t *tops[SVE_MOST_VARIABLES];
  bool loaded[SVE_MOST_VARIABLES];
} sve_matlab_file;

bool sve_matlab_names_units(const char *name);
/* Takes the units from the characters of a variable of such a name. */
void sve_matlab_note_units(sve_matlab_file *file, const char *name, int64_t count, const double *characters);

sve_status sve_matlab_fail_damaged(sve_context *context);

/* sve_use_variables() for version 7.3. Only in a build with HDF5. */
sve_status sve_matlab_use_hdf5(sve_context *context, sve_recording *recording, int64_t index,
                               sve_data *frame);

#endif
