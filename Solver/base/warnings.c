/* The warnings that a context has gathered. */
#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const sve_warning *sve_context_warning(const sve_context *context, int index)
{
  return context && index >= 0 && index < context->warnings.count ? &context->warnings.items[index] : NULL;
}

void sve_warnings_clear(sve_warnings *warnings)
{
  for (int k = 0; k < warnings->count; ++k) {
    free((void *)warnings->items[k].text);
    free((void *)warnings->items[k].frames);
  }
  free(warnings->items);
  *warnings = (sve_warnings){0};
}

void sve_context_clear_warnings(sve_context *context)
{
  if (context)
    sve_warnings_clear(&context->warnings);
}

void sve_warnings_swap(sve_context *context, sve_warnings *warnings)
{
  if (!context)
    return;
  const sve_warnings own = context->warnings;
  context->warnings = *warnings;
  *warnings = own;
}

static sve_warning *find_or_add(sve_context *context, const char *code, bool by_text, const char *text)
{
  for (int k = 0; k < context->warnings.count; ++k) {
    sve_warning *known = &context->warnings.items[k];
    if (strcmp(known->code, code) == 0 && (!by_text || strcmp(known->text, text) == 0))
      return known;
  }
  sve_warning *grown = realloc(context->warnings.items, (context->warnings.count + 1) * sizeof *grown);
  if (!grown)
    return NULL;
  context->warnings.items = grown;
  char *copy = malloc(strlen(text) + 1);
  if (!copy)
    return NULL;
  memcpy(copy, text, strlen(text) + 1);
  grown[context->warnings.count] = (sve_warning){.code = code, .text = copy, .by_text = by_text};
  return &grown[context->warnings.count++];
}

/* Frames stay in order, and each comes once. */
static bool add_frame(sve_warning *warning, int64_t frame)
{
  int64_t place = warning->n_frames;
  while (place > 0 && warning->frames[place - 1] > frame)
    --place;
  if (frame < 0 || (place > 0 && warning->frames[place - 1] == frame))
    return true;
  int64_t *frames = realloc((void *)warning->frames, (warning->n_frames + 1) * sizeof *frames);
  if (!frames)
    return false;
  memmove(frames + place + 1, frames + place, (warning->n_frames++ - place) * sizeof *frames);
  frames[place] = frame;
  warning->frames = frames;
  return true;
}

static sve_status warn(sve_context *context, const char *code, bool by_text, int64_t frame,
                       const char *format, va_list arguments)
{
  if (!context)
    return SVE_OK;
  char text[SVE_MESSAGE_SIZE];
  vsnprintf(text, sizeof text, format, arguments);
  sve_warning *warning = find_or_add(context, code, by_text, text);
  return warning && add_frame(warning, frame) ? SVE_OK : sve_out_of_memory(context, sizeof text);
}

sve_status sve_warn(sve_context *context, const char *code, int64_t frame, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const sve_status status = warn(context, code, false, frame, format, arguments);
  va_end(arguments);
  return status;
}

sve_status sve_warn_by_text(sve_context *context, const char *code, int64_t frame, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const sve_status status = warn(context, code, true, frame, format, arguments);
  va_end(arguments);
  return status;
}

sve_status sve_warnings_repeat(sve_context *context, const sve_warnings *warnings)
{
  for (int k = 0; context && k < warnings->count; ++k) {
    const sve_warning *kept = &warnings->items[k];
    sve_warning *warning = find_or_add(context, kept->code, kept->by_text, kept->text);
    for (int64_t i = 0; warning && i < kept->n_frames; ++i)
      warning = add_frame(warning, kept->frames[i]) ? warning : NULL;
    if (!warning)
      return sve_out_of_memory(context, SVE_MESSAGE_SIZE);
  }
  return SVE_OK;
}
