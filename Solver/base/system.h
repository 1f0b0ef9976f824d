/* All that C11 lacks, or does differently on Windows. Paths are UTF-8, and offsets have 64 bits. What fails
 * sets errno. Testing/Structure/portable.cmake keeps such calls out of the other files. */
#ifndef SVE_BASE_SYSTEM_H
#define SVE_BASE_SYSTEM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { SVE_LONGEST_PATH = 4096 };

/* What ends a folder's name in a path. */
bool sve_is_separator(char c);
/* Whether the path starts at a root, or names a drive. */
bool sve_is_rooted(const char *path);
/* The path in a form that no library takes for an address, or for a path of Cygwin. It may lie in `room`. */
const char *sve_local_path(const char *path, char room[SVE_LONGEST_PATH]);
/* What follows the folders and the drive. */
const char *sve_base_name(const char *path);

typedef struct {
  bool is_file, is_folder; /* Neither for a device, a pipe, or what is not there. Links are followed. */
  int64_t size;
  uint64_t device, index; /* Alike for two names of one thing. The index is 0 where it is not known. */
} sve_path_facts;
sve_path_facts sve_examine_path(const char *path);

/* To read bytes, or to write them into an emptied file. */
FILE *sve_open_stream(const char *path, bool writing);
bool sve_seek(FILE *file, int64_t offset);
int64_t sve_tell(FILE *file);
bool sve_remove_file(const char *path);
bool sve_replace_file(const char *from, const char *to); /* `to` may exist. */
bool sve_make_folder(const char *path);                  /* It may exist. */
/* The words for errno. */
void sve_describe_error(char *text, size_t size);

/* The names in a folder, with . and .., and then NULL. A folder that cannot be read has none. */
typedef struct {
  void *handle;
  bool unread;
  char name[3 * 260]; /* Windows has up to 259 units of UTF-16. */
} sve_listing;
void sve_listing_open(sve_listing *listing, const char *folder);
const char *sve_listing_next(sve_listing *listing);
void sve_listing_close(sve_listing *listing);

/* The bytes that the system would grant: on Linux the limit on address space, on Windows the memory that is
 * free, and elsewhere all memory. Infinite if there is no limit. */
double sve_memory_limit(void);

#ifdef __linux__
void *sve_map_pages(size_t bytes); /* Zeroed, or NULL. */
void sve_unmap_pages(void *data, size_t bytes);
/* Both are hints: where the kernel declines, pages come one by one as ever. */
void sve_enlarge_pages(void *data, size_t bytes);
void sve_populate_pages(void *data, size_t bytes);
#endif

#endif
