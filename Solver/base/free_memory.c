#include "base/pages.h"
#include "base/system.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __linux__
/* The number after `key` at the start of a line; NaN if there is none. */
static double read_number(const char *folder, const char *name, const char *key)
{
  char line[1024];
  const bool fits = snprintf(line, sizeof line, "%s/%s", folder, name) < (int)sizeof line;
  FILE *file = fits ? sve_open_stream(line, false) : NULL;
  double number = NAN;
  while (file && isnan(number) && fgets(line, sizeof line, file))
    if (strncmp(line, key, strlen(key)) == 0) {
      char *end;
      const double value = strtod(line + strlen(key), &end);
      number = end == line + strlen(key) ? NAN : value;
    }
  if (file)
    fclose(file);
  return number;
}

/* Containers and batch systems limit the process's group or one above it. Cached files give way. */
static double free_in_control_groups(void)
{
  static const char root[] = "/sys/fs/cgroup";
  char line[512], folder[sizeof root + sizeof line];
  snprintf(folder, sizeof folder, "%s", root);
  FILE *file = sve_open_stream("/proc/self/cgroup", false);
  while (file && fgets(line, sizeof line, file))
    if (strncmp(line, "0::", 3) == 0)
      snprintf(folder, sizeof folder, "%s%.*s", root, (int)strcspn(line + 3, "\n"), line + 3);
  if (file)
    fclose(file);
  double bytes = INFINITY;
  for (; strlen(folder) >= strlen(root); *strrchr(folder, '/') = '\0') {
    const double limit = read_number(folder, "memory.max", "");
    if (!isnan(limit))
      bytes = fmin(bytes, limit - read_number(folder, "memory.stat", "anon "));
  }
  return bytes;
}

double sve_free_memory(void)
{
  double bytes = fmin(free_in_control_groups(), 1024 * read_number("/proc", "meminfo", "MemAvailable:"));
  const double limit = sve_memory_limit();
  if (isfinite(limit))
    bytes = fmin(bytes, limit - 1024 * read_number("/proc/self", "status", "VmSize:"));
  return fmax(bytes, 0);
}
#else
double sve_free_memory(void)
{
  return sve_memory_limit();
}
#endif
