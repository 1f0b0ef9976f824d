/* The warnings that a context has gathered. */
#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const sve_warning *sve_context_warning(const sve_context *context, int index)
{
  return context && index >= 0 && index < context->n_warnings ? &context->warnings[index] : NULL;
}

void sve_context_clear_warnings(sve_context *context)
{
  if (!context)
    return;
  for (int k = 0; k < context->n_warnings; ++k) {
    free((void *)context->warnings[k].text);
    free((void *)context->warnings[k].frames);
  }
  free(context->warnings);
  context->warnings = NULL;
  context->n_warnings = 0;
}

static sve_warning *find_or_add(sve_context *context, const char *code, bool by_text, const char *text)
{
  for (int k = 0; k < context->n_warnings; ++k) {
    sve_warning *known = &context->warnings[k];
    if (strcmp(known->code, code) == 0 && (!by_text || strcmp(known->text, text) == 0))
      return known;
  }
  sve_warning *grown = realloc(context->warnings, (context->n_warnings + 1) * sizeof *grown);
  if (!grown)
    return NULL;
  context->warnings = grown;
  char *copy = malloc(strlen(text) + 1);
  if (!copy)
    return NULL;
  memcpy(copy, text, strlen(text) + 1);
  grown[context->n_warnings] = (sve_warning){.code = code, .text = copy, .by_text = by_text};
  return &grown[context->n_warnings++];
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
