/* NRRD, with the frames as a list that has the keys of a 3D Slicer sequence. */
#include "common/files.h"
#include "common/numbers.h"
#include "writers/image.h"

#include <string.h>

static const char *vector_text(sve_pool *pool, const double vector[3])
{
  char texts[3][SVE_NUMBER_TEXT_SIZE];
  const char *text =
      sve_pool_print(pool, "(%s,%s,%s)", sve_print_number(vector[0], texts[0]),
                     sve_print_number(vector[1], texts[1]), sve_print_number(vector[2], texts[2]));
  return text ? text : "";
}

static sve_status nrrd_header(sve_context *context, sve_pool *pool, const sve_volume *volume,
                              const void **bytes, int64_t *size)
{
  const int64_t room = SVE_MESSAGE_SIZE + volume->n_frames * SVE_NUMBER_TEXT_SIZE;
  char *text = SVE_TAKE(pool, room, char);
  SVE_TRY(sve_pool_check(context, pool));
  const bool vectors = volume->components > 1, timed = volume->n_frames > 1;
  sve_append(text, room, "NRRD0005\ntype: float\ndimension: %d\nspace: %s\nsizes: %s%lld %lld %lld",
             3 + vectors + timed, volume->lps ? "left-posterior-superior" : "right-anterior-superior",
             vectors ? "3 " : "", (long long)volume->counts[0], (long long)volume->counts[1],
             (long long)volume->counts[2]);
  if (timed)
    sve_append(text, room, " %lld", (long long)volume->n_frames);
  sve_append(text, room, "\nspace directions: %s%s %s %s%s\nkinds: %sdomain domain domain%s\n",
             vectors ? "none " : "", vector_text(pool, volume->steps[0]), vector_text(pool, volume->steps[1]),
             vector_text(pool, volume->steps[2]), timed ? " none" : "", vectors ? "vector " : "",
             timed ? " list" : "");
  sve_append(text, room, "endian: %s\nencoding: %s\nspace units: \"mm\" \"mm\" \"mm\"\nspace origin: %s\n",
             *(const uint8_t *)&(uint16_t){1} ? "little" : "big", volume->compressed ? "gzip" : "raw",
             vector_text(pool, volume->origin));
  sve_append(text, room, "content: %s\n", volume->name);
  if (*volume->unit)
    sve_append(text, room, "sample units: %s\n", volume->unit);
  if (vectors)
    sve_append(text, room, "measurement frame: (1,0,0) (0,1,0) (0,0,1)\n");
  if (timed) {
    const char *blanks = vectors ? "\"\" \"\" \"\" \"\"" : "\"\" \"\" \"\"";
    sve_append(text, room,
               "labels: %s \"time\"\nunits: %s \"s\"\naxis %d index type:=numeric\naxis %d index values:=",
               blanks, blanks, 3 + vectors, 3 + vectors);
  }
  int64_t length = (int64_t)strlen(text);
  for (int64_t k = 0; timed && k < volume->n_frames; ++k) {
    length += (int64_t)strlen(sve_print_number(volume->seconds[k], text + length));
    text[length++] = k + 1 < volume->n_frames ? ' ' : '\n';
  }
  text[length] = '\n';
  *bytes = text, *size = length + 1;
  return sve_pool_check(context, pool);
}

const sve_volume_format sve_nrrd_volume = {.header = nrrd_header};
