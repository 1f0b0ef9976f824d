/* The header of an NRRD file, and the way to its numbers. */
#ifndef SVE_READERS_NRRD_HEADER_H
#define SVE_READERS_NRRD_HEADER_H

#include "common/raster.h"

typedef struct {
  const char *path;
  int n_lines;
  const char **names, **values; /* Of fields and of keys alike. */
  int64_t size;                 /* With the empty line that ends it. */
} sve_nrrd_header;

sve_status sve_nrrd_load_header(sve_context *context, sve_pool *pool, const char *path,
                                sve_nrrd_header *header);

/* Letter case and spaces in the name do not count. "" if there is none. */
const char *sve_nrrd_value(const sve_nrrd_header *header, const char *name);

/* An entry of a list whose entries are words, (vectors) or "quotations", without the latter's marks. */
typedef struct {
  char text[160];
} sve_nrrd_entry;
sve_nrrd_entry sve_nrrd_entry_of(const sve_nrrd_header *header, const char *name, int index);

/* Reads up to `most` numbers with spaces or commas between them. Returns how many there are; -1 if there are
 * more, or anything else. */
int64_t sve_nrrd_numbers(const char *text, int64_t most, double *numbers);

/* Sets the type, the file and the encoding of a raster that has its counts. Numbers that are text are read.
 */
sve_status sve_nrrd_find_numbers(sve_context *context, sve_pool *pool, const sve_nrrd_header *header,
                                 sve_raster *raster);

sve_status sve_nrrd_fail_field(sve_context *context, const sve_nrrd_header *header, const char *name,
                               const char *expected);

#endif
