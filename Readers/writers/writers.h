/* What the writers share. They leave a failed write in the stream's error flag. */
#ifndef SVE_READERS_WRITERS_H
#define SVE_READERS_WRITERS_H

#include "vtk_xml/vtk_xml.h"

/* With the cause in errno. */
sve_status sve_fail_write(sve_context *context, const char *path);
/* Closes the file, and leaves none that is not whole. */
sve_status sve_finish_file(sve_context *context, sve_status status, const char *path, FILE *file);

/* Quoted where need be, and kept from running as a spreadsheet's formula. A `component` of -1 is none. */
void sve_put_csv_text(FILE *file, const char *text, int component);

/* Text as the value of an attribute. */
void sve_put_escaped(FILE *file, const char *text);

/* A DataArray of packed values, compressed and in base64. Only field data gives its `tuples`, and else -1. */
sve_status sve_put_array(sve_context *context, FILE *file, const char *type, const char *name, int components,
                         int64_t tuples, const void *bytes, int64_t size);

/* The type must be able to hold the data. `time` may be NULL. */
sve_status sve_put_vtk_xml(sve_context *context, sve_pool *scratch, FILE *file, int type,
                           const sve_data *data, const double *time);

#endif
