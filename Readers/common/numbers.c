#include "common/numbers.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A double holds any 15 digits, and the powers of ten up to 22, exactly. Digits after the 40th move a value
 * by less than 1e-39 of itself. */
enum { EXACT_DIGITS = 15, LONG_DIGITS = 19, EXACT_POWER = 22, MOST_DIGITS = 40, HUGE_POWER = 100000 };

static bool is_digit(char c)
{
  return c >= '0' && c <= '9';
}

static const char *after_word(const char *text, const char *word)
{
  for (; *word; ++word, ++text)
    if ((*text | ' ') != *word)
      return NULL;
  return text;
}

/* Adds the exponent, if `text` starts with one. */
static const char *scan_exponent(const char *text, long *power)
{
  if ((*text | ' ') != 'e' && (*text | ' ') != 'd')
    return text;
  const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
  if (!is_digit(*at))
    return text;
  long size = 0;
  for (; is_digit(*at); ++at)
    size = size < HUGE_POWER ? 10 * size + (*at - '0') : size;
  *power += text[1] == '-' ? -size : size;
  return at;
}

/* NumPy writes 19 digits. A long double of 64 bits holds those, and rounds their product with a power of ten
 * once. That decides the double, unless it lies next to the middle of two. */
static bool scale_long(uint64_t whole, double ten_to_the, bool divide, double *value)
{
  const long double scaled = divide ? (long double)whole / ten_to_the : (long double)whole * ten_to_the;
  *value = (double)(scaled * (1 - 2 * LDBL_EPSILON));
  return LDBL_MANT_DIG >= 64 && *value == (double)(scaled * (1 + 2 * LDBL_EPSILON));
}

const char *sve_scan_number(const char *text, double *value)
{
  static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  const double sign = *text == '-' ? -1 : 1;
  text += *text == '-' || *text == '+';
  if (!is_digit(text[*text == '.'])) {
    const char *end = after_word(text, "nan");
    if (end)
      *value = NAN;
    else if ((end = after_word(text, "infinity")) || (end = after_word(text, "inf")))
      *value = sign * INFINITY;
    return end;
  }
  char digits[MOST_DIGITS + 24];
  int n = 0;
  long power = 0;
  uint64_t whole = 0;
  for (bool fraction = false; is_digit(*text) || (*text == '.' && !fraction); ++text) {
    if (*text == '.')
      fraction = true;
    else if (n == MOST_DIGITS)
      power += !fraction;
    else {
      power -= fraction;
      whole = 10 * whole + (uint64_t)(*text - '0');
      digits[n] = *text;
      n += n > 0 || *text != '0';
    }
  }
  text = scan_exponent(text, &power);
  if (n <= EXACT_DIGITS && labs(power) <= EXACT_POWER)
    *value = sign * (power < 0 ? (double)whole / powers[-power] : (double)whole * powers[power]);
  else if (n <= LONG_DIGITS && labs(power) <= EXACT_POWER &&
           scale_long(whole, powers[labs(power)], power < 0, value))
    *value *= sign;
  else { /* Without a decimal point, strtod reads alike in every locale. */
    snprintf(digits + n, sizeof digits - n, "e%ld", power);
    *value = sign * strtod(digits, NULL);
  }
  return text;
}

char *sve_print_number(double value, char text[SVE_NUMBER_TEXT_SIZE])
{
  if (!isfinite(value)) {
    snprintf(text, SVE_NUMBER_TEXT_SIZE, "%s", isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
    return text;
  }
  double read = NAN;
  for (int digits = EXACT_DIGITS; digits <= EXACT_DIGITS + 2 && read != value; ++digits) {
    snprintf(text, SVE_NUMBER_TEXT_SIZE, "%.*g", digits, value);
    char *point = text + strspn(text, "-0123456789");
    const char *rest = point + strcspn(point, "0123456789"); /* The locale's point may take several bytes. */
    if (!*point)
      memcpy(point, ".0", sizeof ".0");
    else if (*point != 'e') {
      memmove(point + 1, rest, strlen(rest) + 1);
      *point = '.';
    }
    sve_scan_number(text, &read);
  }
  return text;
}
