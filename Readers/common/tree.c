/* The DICOM files of a folder tree. A build without GDCM knows them too, to say what it lacks. */
#include "common/tree.h"

#include "common/files.h"

#include <string.h>

enum { PREAMBLE = 128 };

bool sve_is_folder(const char *path)
{
  return sve_examine_path(path).is_folder;
}

static bool is_dicom_file(const char *path)
{
  unsigned char start[PREAMBLE + 4] = {0};
  FILE *file = sve_is_file(path) ? sve_open_stream(path, false) : NULL;
  const bool whole = file && fread(start, 1, sizeof start, file) == sizeof start;
  if (file)
    fclose(file);
  /* Old archives leave out the preamble, and begin with a short element that is among the first of group 8.
   */
  const bool bare = start[0] == 8 && start[1] == 0 && (start[2] == 0 || start[2] == 5 || start[2] == 8) &&
                    start[3] == 0 && start[7] == 0;
  return whole && (bare || memcmp(start + PREAMBLE, "DICM", 4) == 0);
}

/* The folders that the walk is in, so that a link back to one of them is not followed. */
typedef struct ancestor {
  const struct ancestor *parent;
  sve_path_facts facts;
} ancestor;

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool walk(char *path, int depth, const ancestor *parent, sve_file_visitor visit, void *user_data)
{
  ancestor here = {parent, sve_examine_path(path)};
  if (!here.facts.is_folder)
    return !is_dicom_file(path) || visit(user_data, path);
  for (; parent; parent = parent->parent)
    if (here.facts.index && parent->facts.index == here.facts.index &&
        parent->facts.device == here.facts.device)
      return true;
  if (depth <= 0)
    return true;
  sve_listing listing;
  sve_listing_open(&listing, path);
  const size_t length = strlen(path);
  bool going = true;
  for (const char *name; going && (name = sve_listing_next(&listing)); path[length] = 0)
    if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 &&
        snprintf(path + length, SVE_LONGEST_PATH - length, "/%s", name) < (int)(SVE_LONGEST_PATH - length))
      going = walk(path, depth - 1, &here, visit, user_data);
  sve_listing_close(&listing);
  return going;
}

bool sve_visit_dicom(const char *path, int depth, sve_file_visitor visit, void *user_data)
{
  char buffer[SVE_LONGEST_PATH];
  return snprintf(buffer, sizeof buffer, "%s", path) >= SVE_LONGEST_PATH ||
         walk(buffer, depth, NULL, visit, user_data);
}

static bool stop(void *user_data, const char *path)
{
  (void)user_data, (void)path;
  return false;
}

bool sve_holds_dicom(const char *path)
{
  return !sve_visit_dicom(path, SVE_DEEPEST_FOLDER, stop, NULL);
}
