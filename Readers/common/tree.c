/* The DICOM files of a folder tree. A build without GDCM knows them too, to say what it lacks. */
#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier): for stat. */
#include "common/tree.h"

#include "common/files.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

enum { PREAMBLE = 128, LONGEST_PATH = 4096 };

bool sve_is_folder(const char *path)
{
  struct stat facts;
  return stat(path, &facts) == 0 && S_ISDIR(facts.st_mode);
}

static bool is_dicom_file(const char *path)
{
  unsigned char start[PREAMBLE + 4] = {0};
  FILE *file = sve_is_file(path) ? fopen(path, "rb") : NULL;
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
  struct stat facts;
} ancestor;

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool walk(char *path, int depth, const ancestor *parent, sve_file_visitor visit, void *user_data)
{
  ancestor here = {.parent = parent};
  if (stat(path, &here.facts) != 0 || !S_ISDIR(here.facts.st_mode))
    return !is_dicom_file(path) || visit(user_data, path);
  for (; parent; parent = parent->parent)
    if (here.facts.st_ino && parent->facts.st_ino == here.facts.st_ino &&
        parent->facts.st_dev == here.facts.st_dev)
      return true;
  DIR *listing = depth > 0 ? opendir(path) : NULL;
  const size_t length = strlen(path);
  bool going = true;
  for (const struct dirent *entry; going && listing && (entry = readdir(listing)); path[length] = 0)
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
        snprintf(path + length, LONGEST_PATH - length, "/%s", entry->d_name) < (int)(LONGEST_PATH - length))
      going = walk(path, depth - 1, &here, visit, user_data);
  if (listing)
    closedir(listing);
  return going;
}

bool sve_visit_dicom(const char *path, int depth, sve_file_visitor visit, void *user_data)
{
  char buffer[LONGEST_PATH];
  return snprintf(buffer, sizeof buffer, "%s", path) >= LONGEST_PATH ||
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
