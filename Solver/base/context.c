#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

sve_status sve_context_create(sve_context **context)
{
  if (!context)
    return SVE_ERR_INPUT;
  *context = calloc(1, sizeof **context);
  return *context ? SVE_OK : SVE_ERR_MEMORY;
}

void sve_context_destroy(sve_context *context)
{
  while (context) {
    sve_context *helper = context->helper;
    sve_context_clear_warnings(context);
    sve_pool_release(&context->spare);
    free(context);
    context = helper;
  }
}

void sve_context_set_progress(sve_context *context, sve_progress_callback callback, void *user_data)
{
  if (!context)
    return;
  context->progress = callback;
  context->user_data = user_data;
}

const char *sve_context_message(const sve_context *context)
{
  return context ? context->message : "";
}

const char *sve_status_string(sve_status status)
{
  switch (status) {
  case SVE_OK:
    return "success";
  case SVE_ERR_INPUT:
    return "invalid input";
  case SVE_ERR_MEMORY:
    return "out of memory";
  case SVE_ERR_SINGULAR:
    return "singular system";
  case SVE_ERR_CONVERGENCE:
    return "no convergence";
  case SVE_ERR_CANCELLED:
    return "cancelled";
  case SVE_ERR_FILE:
    return "file error";
  case SVE_ERR_UNSUPPORTED:
    return "not supported";
  }
  return "unknown status";
}

sve_status sve_fail(sve_context *context, sve_status status, const char *format, ...)
{
  if (!context)
    return status;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(context->message, sizeof context->message, format, arguments);
  va_end(arguments);
  return status;
}

sve_status sve_context_fail(sve_context *context, sve_status status, const char *message)
{
  return sve_fail(context, status, "%s", message ? message : "");
}

sve_status sve_explain(sve_context *context, sve_status status, const char *format, ...)
{
  if (!context || status == SVE_OK || status == SVE_ERR_CANCELLED)
    return status;
  char text[SVE_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  sve_append(text, sizeof text, "%s", context->message);
  return sve_context_fail(context, status, text);
}

void sve_append(char *text, size_t size, const char *format, ...)
{
  const size_t length = strlen(text);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text + length, size - length, format, arguments);
  va_end(arguments);
}

sve_status sve_progress(sve_context *context, const char *stage, double fraction)
{
  if (context && context->progress && !context->progress(context->user_data, stage, fraction))
    return sve_fail(context, SVE_ERR_CANCELLED, "Cancelled at the stage '%s'.", stage);
  return SVE_OK;
}
