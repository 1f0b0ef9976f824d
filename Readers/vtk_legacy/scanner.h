/* The words and numbers of a legacy VTK file. */
#ifndef SVE_READERS_VTK_LEGACY_SCANNER_H
#define SVE_READERS_VTK_LEGACY_SCANNER_H

#include "base/pool.h"
#include "text/span.h"

#include <sve/data.h>

typedef struct {
  sve_context *context;
  sve_span all, rest; /* A NUL follows both. */
  sve_span section;   /* The keyword or the array that is being read, for messages. */
  bool binary, looks_cut;
} sve_scanner;

/* Both are empty at the file's end. */
sve_span sve_scan_line(sve_scanner *scanner);
sve_span sve_scan_word(sve_scanner *scanner);
/* Takes the next word if it is this one. */
bool sve_scan_keyword(sve_scanner *scanner, const char *keyword);

/* The error for a word where something else is `expected`, or for the file's end. */
sve_status sve_scan_fail(sve_scanner *scanner, sve_span word, const char *expected);

/* Finite numbers that are text in any file. A count is whole, and neither negative nor beyond the limit. */
sve_status sve_scan_numbers(sve_scanner *scanner, int count, double *numbers);
sve_status sve_scan_count(sve_scanner *scanner, int64_t *count);

/* Reads `tuples` times the array's components of a type such as "float", into memory of `owner`, and passes
 * their METADATA. Without an owner it only passes them. */
sve_status sve_scan_values(sve_scanner *scanner, sve_span type, int64_t tuples, sve_data *owner,
                           sve_array *array);
sve_status sve_scan_doubles(sve_scanner *scanner, sve_span type, int64_t tuples, int components,
                            sve_data *owner, const double **values);

#endif
