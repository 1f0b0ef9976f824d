#include "check.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void check_true(bool condition, const char *text, const char *file, int line)
{
  if (condition)
    return;
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
  exit(EXIT_FAILURE);
}

void check_near(double value, double expected, double tolerance, const char *text, const char *file, int line)
{
  char report[512];
  if (fabs(value - expected) <= tolerance)
    return;
  snprintf(report, sizeof report, "%s is %.9g, not %.9g within %.3g", text, value, expected, tolerance);
  check_true(false, report, file, line);
}

void check_status(const sve_context *context, sve_status status, sve_status expected, const char *words,
                  const char *file, int line)
{
  char report[2048];
  const char *message = sve_context_message(context);
  snprintf(report, sizeof report, "got '%s' (%s), expected '%s' (%s)", sve_status_string(status), message,
           sve_status_string(expected), words);
  check_true(status == expected && strstr(message, words), report, file, line);
}
