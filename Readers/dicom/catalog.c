/* Files to stacks of images, and the pixels of those. */
#include "common/files.h"
#include "dicom/dicom.h"

#include <string.h>
#include <sve/readers.h>

/* Of a unit vector, or a share of a spacing: headers keep as few as four digits. */
static const double SAME = 1e-3;

/* FNV-1a, so that no identifier is kept. */
static uint64_t hash_of(sve_dicom_header header, sve_dicom_field field)
{
  char text[SVE_DICOM_TEXT_SIZE];
  uint64_t hash = 0xcbf29ce484222325U;
  for (const char *c = sve_dicom_text(header, field, text); *c; ++c)
    hash = (hash ^ (unsigned char)*c) * 0x100000001b3U;
  return hash;
}

static int integer_of(sve_dicom_header header, sve_dicom_field field, int if_absent)
{
  return (int)fmax(-INT32_MAX, fmin(INT32_MAX, sve_dicom_number(header, field, if_absent)));
}

/* False for anything but grey MR images. */
static bool read_layout(sve_dicom_header header, sve_dicom_layout *layout)
{
  char modality[SVE_DICOM_TEXT_SIZE];
  const int bits = integer_of(header, DICOM_BITS_ALLOCATED, 0);
  *layout = (sve_dicom_layout){
      integer_of(header, DICOM_COLUMNS, 0),        integer_of(header, DICOM_ROWS, 0),
      integer_of(header, DICOM_FRAMES, 1),         bits,
      integer_of(header, DICOM_BITS_STORED, bits), integer_of(header, DICOM_SIGNED, 0) != 0};
  const int64_t described = sve_dicom_described_frames(header.file);
  return (!*sve_dicom_text(header, DICOM_MODALITY, modality) || strcmp(modality, "MR") == 0) &&
         integer_of(header, DICOM_SAMPLES, 1) == 1 && layout->columns > 0 && layout->rows > 0 &&
         layout->frames == (described ? described : 1) && (bits == 8 || bits == 16 || bits == 32) &&
         layout->bits_stored > 1 && layout->bits_stored <= bits &&
         (double)layout->columns * layout->rows * layout->frames <= SVE_MOST_POINTS;
}

/* False if the image has no place in the patient. */
static bool read_stack(sve_dicom_header header, const sve_dicom_layout *layout, sve_dicom_stack *stack)
{
  double axes[6], spacing[2];
  char gating[SVE_DICOM_TEXT_SIZE];
  if (!sve_dicom_numbers(header, DICOM_ORIENTATION, 6, axes) ||
      !sve_dicom_numbers(header, DICOM_PIXEL_SPACING, 2, spacing))
    return false;
  const vec3 along = vec3_unit(vec3_of(axes)), down = vec3_unit(vec3_of(axes + 3));
  const double beat = sve_dicom_number(header, DICOM_BEAT, 0),
               rate = sve_dicom_number(header, DICOM_HEART_RATE, 0);
  *stack = (sve_dicom_stack){
      .study = hash_of(header, DICOM_STUDY),
      .series = hash_of(header, DICOM_SERIES),
      .number = integer_of(header, DICOM_SERIES_NUMBER, 0),
      .meaning = sve_dicom_interpret(header, layout),
      .columns = layout->columns,
      .rows = layout->rows,
      .stated_phases = integer_of(header, DICOM_PHASES, 0),
      .axes = {along, vec3_unit(vec3_add(down, -vec3_dot(down, along), along)),
               vec3_unit(vec3_cross(along, down))},
      .spacing = {spacing[1], spacing[0], sve_dicom_number(header, DICOM_THICKNESS, 0)},
      .beat = beat > 0   ? beat
              : rate > 0 ? 60000 / rate
                         : 0,
      .lowest = INFINITY,
      .highest = -INFINITY,
      .whole_beat = beat > 0 && strcmp(sve_dicom_text(header, DICOM_GATING, gating), "RETROSPECTIVE") == 0};
  return stack->meaning.role != SVE_OTHER_IMAGE && spacing[0] > 0 && spacing[1] > 0 &&
         fabs(vec3_dot(along, down)) < SAME;
}

bool sve_dicom_parallel(const sve_dicom_stack *a, const sve_dicom_stack *b)
{
  bool same = a->study == b->study && a->columns == b->columns && a->rows == b->rows;
  for (int k = 0; k < 2; ++k)
    same &=
        vec3_norm(vec3_sub(a->axes[k], b->axes[k])) < SAME && fabs(a->spacing[k] / b->spacing[k] - 1) < SAME;
  return same;
}

static bool same_stack(const sve_dicom_stack *a, const sve_dicom_stack *b)
{
  const sve_dicom_meaning *x = &a->meaning, *y = &b->meaning;
  return a->series == b->series && a->number == b->number && x->role == y->role && x->naming == y->naming &&
         x->venc == y->venc && x->relative == y->relative && x->derived == y->derived &&
         vec3_norm(vec3_sub(x->direction, y->direction)) < SAME && sve_dicom_parallel(a, b);
}

static void add_images(sve_dicom_catalog *catalog, sve_dicom_file *parsed, const char *path, bool opened)
{
  struct sve_dicom_stored *file = SVE_TAKE(catalog->pool, 1, struct sve_dicom_stored);
  sve_dicom_header header = {parsed, 0};
  if (opened && sve_dicom_get(header, DICOM_STUDY).bytes)
    catalog->study = hash_of(header, DICOM_STUDY);
  if (!file || !read_layout(header, &file->layout) ||
      (catalog->study && catalog->study != hash_of(header, DICOM_STUDY)))
    return;
  file->path = sve_pool_print(catalog->pool, "%s", path);
  sve_dicom_image *image = SVE_TAKE(catalog->pool, file->layout.frames, sve_dicom_image);
  for (; image && header.frame < file->layout.frames; ++header.frame, ++image) {
    sve_dicom_stack own, **stack = &catalog->stacks;
    vec3 position;
    if (!sve_dicom_numbers(header, DICOM_POSITION, 3, position.at) ||
        !read_stack(header, &file->layout, &own))
      continue;
    while (*stack && !same_stack(*stack, &own))
      stack = &(*stack)->next;
    if (!*stack && !(*stack = SVE_COPY(catalog->pool, &own, 1, sve_dicom_stack)))
      return;
    *image = (sve_dicom_image){.next = (*stack)->images,
                               .file = file,
                               .frame = header.frame,
                               .instance = hash_of(header, DICOM_INSTANCE) + (uint64_t)header.frame,
                               .position = position,
                               .height = vec3_dot(position, (*stack)->axes[2]),
                               .time = sve_dicom_number(header, DICOM_TRIGGER_TIME, NAN),
                               .order = sve_dicom_number(header, DICOM_TEMPORAL_POSITION, 0),
                               .number = sve_dicom_number(header, DICOM_INSTANCE_NUMBER, 0),
                               .slope = own.meaning.slope,
                               .intercept = own.meaning.intercept,
                               .stack_position = integer_of(header, DICOM_STACK_POSITION, 0)};
    (*stack)->images = image;
    (*stack)->opened |= opened;
    (*stack)->lowest = fmin((*stack)->lowest, image->height);
    (*stack)->highest = fmax((*stack)->highest, image->height);
    ++(*stack)->count;
  }
}

static sve_status parse(sve_context *context, const char *path, sve_dicom_file **parsed)
{
  sve_pool scratch = {0};
  sve_bytes bytes;
  *parsed = NULL;
  sve_status status = sve_load_file(context, &scratch, path, INT64_MAX, &bytes);
  status = status == SVE_OK ? sve_dicom_check(context, &scratch, &bytes) : status;
  if (status == SVE_OK && (status = sve_dicom_parse(bytes.data, bytes.size, parsed)) == SVE_ERR_MEMORY)
    sve_out_of_memory(context, (double)bytes.size);
  sve_pool_release(&scratch);
  return status;
}

sve_status sve_dicom_add_file(sve_context *context, sve_dicom_catalog *catalog, const char *path, bool opened)
{
  sve_dicom_file *parsed;
  const sve_status status = parse(context, path, &parsed);
  ++catalog->n_files;
  catalog->n_damaged += status == SVE_ERR_FILE;
  if (parsed)
    add_images(catalog, parsed, path, opened);
  sve_dicom_close(parsed);
  return status == SVE_ERR_FILE || status == SVE_OK ? sve_pool_check(context, catalog->pool) : status;
}

sve_status sve_dicom_load_pixels(sve_context *context, sve_pool *pool, struct sve_dicom_stored *file)
{
  const sve_dicom_layout *layout = &file->layout;
  const int64_t size =
      (int64_t)layout->columns * layout->rows * layout->frames * (layout->bits_allocated / 8);
  char *pixels = SVE_TAKE(pool, size, char);
  sve_dicom_file *parsed = NULL;
  sve_status status = pixels ? parse(context, file->path, &parsed) : SVE_ERR_MEMORY;
  status = status == SVE_OK ? sve_dicom_decode(parsed, layout, pixels) : status;
  sve_dicom_close(parsed);
  file->pixels = pixels;
  if (status == SVE_ERR_MEMORY)
    return sve_out_of_memory(context, (double)size);
  return status == SVE_OK ? status
                          : sve_fail(context, status,
                                     "its pixels are missing, damaged, or compressed in a way that GDCM does "
                                     "not know. Export the series again, uncompressed.");
}

static void read_image(const sve_dicom_image *image, double factor, int stride, double *values)
{
  const sve_dicom_layout *layout = &image->file->layout;
  const int64_t count = (int64_t)layout->columns * layout->rows, first = image->frame * count;
  const int64_t range = (int64_t)1 << layout->bits_stored, sign = layout->is_signed ? range / 2 : 0;
  const void *pixels = image->file->pixels;
  for (int64_t i = first; i < first + count; ++i, values += stride) {
    const int64_t word = layout->bits_allocated == 16  ? ((const uint16_t *)pixels)[i]
                         : layout->bits_allocated == 8 ? ((const uint8_t *)pixels)[i]
                                                       : ((const uint32_t *)pixels)[i];
    *values = factor * (image->slope * (double)(((word & (range - 1)) ^ sign) - sign) + image->intercept);
  }
}

void sve_dicom_read_phase(const sve_dicom_scan *scan, int64_t phase, double *components, double *magnitude)
{
  const int64_t area = (int64_t)scan->stacks[0]->columns * scan->stacks[0]->rows;
  for (int64_t k = 0; k < scan->n_slices; ++k) {
    const int64_t at = k * scan->n_phases + phase;
    for (int c = 0; c < 3; ++c)
      read_image(scan->images[c][at], scan->stacks[c]->meaning.relative ? scan->venc[c] : 1, 3,
                 components + 3 * area * k + c);
    if (scan->stacks[SVE_MAGNITUDE_STACK])
      read_image(scan->images[SVE_MAGNITUDE_STACK][at], 1, 1, magnitude + area * k);
  }
}
