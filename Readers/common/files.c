#include "common/files.h"

#include <stdarg.h>
#include <string.h>

bool sve_is_file(const char *path)
{
  return sve_examine_path(path).is_file;
}

sve_status sve_open_file(sve_context *context, const char *path, FILE **file, int64_t *size)
{
  const sve_path_facts facts = sve_examine_path(path);
  *file = facts.is_file ? sve_open_stream(path, false) : NULL;
  if (!*file)
    return sve_fail(context, SVE_ERR_FILE,
                    "The file cannot be opened. Check its name and that you may read it.");
  if (size)
    *size = facts.size;
  return SVE_OK;
}

sve_status sve_load_file(sve_context *context, sve_pool *pool, const char *path, int64_t most,
                         sve_bytes *bytes)
{
  FILE *file;
  *bytes = (sve_bytes){0};
  SVE_TRY(sve_open_file(context, path, &file, &bytes->file_size));
  bytes->size = most < bytes->file_size ? most : bytes->file_size;
  bytes->data = SVE_TAKE(pool, bytes->size + 1, char);
  const bool whole = bytes->data && fread(bytes->data, 1, bytes->size, file) == (size_t)bytes->size;
  fclose(file);
  SVE_TRY(sve_pool_check(context, pool));
  return whole ? SVE_OK : sve_fail(context, SVE_ERR_FILE, "The file cannot be read to its end.");
}

bool sve_has_suffix(const char *path, const char *suffixes)
{
  const size_t length = strlen(path);
  for (size_t n; (n = strcspn(suffixes, " ")) > 0; suffixes += n + (suffixes[n] == ' ')) {
    bool same = n <= length;
    for (size_t k = 0; same && k < n; ++k) {
      const char c = path[length - n + k];
      same = (c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c) == suffixes[k];
    }
    if (same)
      return true;
  }
  return false;
}

char *sve_path_beside(sve_pool *pool, const char *path, const char *name)
{
  return sve_pool_print(pool, "%.*s%s", sve_is_rooted(name) ? 0 : (int)(sve_base_name(path) - path), path,
                        name);
}

char *sve_pool_print(sve_pool *pool, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const int size = vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = SVE_TAKE(pool, size, char);
  va_start(arguments, format);
  if (text)
    vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}
