/* Files and their names. Messages leave the file's name to recording.c. */
#ifndef SVE_READERS_FILES_H
#define SVE_READERS_FILES_H

#include "base/pool.h"
#include "base/system.h"

typedef struct {
  char *data; /* A NUL follows the last byte. */
  int64_t size, file_size;
} sve_bytes;

/* Opens a regular file to read it; `size` may be NULL. */
sve_status sve_open_file(sve_context *context, const char *path, FILE **file, int64_t *size);
/* The first `most` bytes of a file; INT64_MAX for all. */
sve_status sve_load_file(sve_context *context, sve_pool *pool, const char *path, int64_t most,
                         sve_bytes *bytes);
bool sve_is_file(const char *path);

/* Whether the name ends in one of a list such as ".nii .nii.gz", in either case. */
bool sve_has_suffix(const char *path, const char *suffixes);
/* The path of a file that another file names. NULL if there is no memory, also for the next. */
char *sve_path_beside(sve_pool *pool, const char *path, const char *name);
char *sve_pool_print(sve_pool *pool, const char *format, ...) SVE_PRINTF(2, 3);

/* Sorts names as people do: frame_9 before frame_10, and t0.15 before t0.2. */
void sve_sort_files(int64_t count, const char **paths);
bool sve_differ_in_numbers(const char *a, const char *b); /* And in nothing else. */
/* The files in the folder of `path` whose names differ from its name in their numbers alone, sorted. */
sve_status sve_find_series(sve_context *context, sve_pool *pool, const char *path, int64_t *count,
                           const char ***paths);

#endif
