#include "vtk_legacy/scanner.h"

#include "common/binary.h"
#include "common/numbers.h"
#include "vtk_xml/vtk_xml.h"

#include <math.h>
#include <sve/readers.h>

#define SPACE " \t\r\n"

sve_span sve_scan_line(sve_scanner *scanner)
{
  const sve_span line = span_until(scanner->rest, sve_span_find_any(scanner->rest, "\n"));
  scanner->rest = span_from(scanner->rest, line.n + 1);
  return span_trim(line, SPACE);
}

sve_span sve_scan_word(sve_scanner *scanner)
{
  const sve_span rest = span_skip(scanner->rest, SPACE),
                 word = span_until(rest, sve_span_find_any(rest, SPACE));
  scanner->rest = span_from(rest, word.n);
  return word;
}

bool sve_scan_keyword(sve_scanner *scanner, const char *keyword)
{
  sve_scanner ahead = *scanner;
  const bool found = sve_span_is(sve_scan_word(&ahead), keyword);
  scanner->rest = found ? ahead.rest : scanner->rest;
  return found;
}

/* Bytes that are no ASCII would spoil a message. */
static sve_label quote_bytes(sve_span text)
{
  sve_label label = sve_quote(text);
  for (char *c = label.text; *c; ++c)
    *c = (char)(*c >= ' ' && *c <= '~' ? *c : '?');
  return label;
}

sve_status sve_scan_fail(sve_scanner *scanner, sve_span word, const char *expected)
{
  if (scanner->rest.n == 0)
    return sve_fail(
        scanner->context, SVE_ERR_INPUT,
        "The file is truncated: it ends within or after %s, where %s should come. Copy or export it again.",
        quote_bytes(scanner->section).text, expected);
  long long line = 1;
  for (const char *c = scanner->all.at; c < scanner->rest.at; ++c)
    line += *c == '\n';
  return sve_fail(
      scanner->context, SVE_ERR_INPUT,
      "Line %lld has %s within or after %s, where %s should come. The file is damaged, or a count in it is "
      "wrong. Export it again.",
      line, quote_bytes(word).text, quote_bytes(scanner->section).text, expected);
}

static sve_status to_number(sve_scanner *scanner, sve_span word, double *number)
{
  return word.n > 0 && sve_scan_number(word.at, number) == word.at + word.n
             ? SVE_OK
             : sve_scan_fail(scanner, word, "a number");
}

sve_status sve_scan_numbers(sve_scanner *scanner, int count, double *numbers)
{
  for (int k = 0; k < count; ++k) {
    SVE_TRY(to_number(scanner, sve_scan_word(scanner), &numbers[k]));
    if (!isfinite(numbers[k]))
      return sve_scan_fail(scanner, span_of(isnan(numbers[k]) ? "nan" : "inf"), "a finite number");
  }
  return SVE_OK;
}

sve_status sve_scan_count(sve_scanner *scanner, int64_t *count)
{
  double number = 0;
  SVE_TRY(sve_scan_numbers(scanner, 1, &number));
  SVE_TRY(number == 0 ? SVE_OK : sve_check_grid_size(scanner->context, (double[]){number, 1, 1}));
  *count = (int64_t)number;
  return SVE_OK;
}

/* A blank line ends it, but the name of a component may be blank too. */
static void pass_metadata(sve_scanner *scanner, int components)
{
  if (!sve_scan_keyword(scanner, "metadata"))
    return;
  sve_scan_line(scanner);
  for (sve_span line; (line = sve_scan_line(scanner)).n > 0;)
    for (int c = 0; c < components && span_starts(line, "component_names"); ++c)
      sve_scan_line(scanner);
}

sve_status sve_scan_values(sve_scanner *scanner, sve_span type, int64_t tuples, sve_data *owner,
                           sve_array *array)
{
  /* By sve_number_type. VTK writes its ids as int, and a long as on Linux. */
  static const char *const names[] = {"double",
                                      "float",
                                      "char signed_char vtktypeint8",
                                      "unsigned_char vtktypeuint8",
                                      "short vtktypeint16",
                                      "unsigned_short vtktypeuint16",
                                      "int vtkidtype vtktypeint32",
                                      "unsigned_int vtktypeuint32",
                                      "long vtktypeint64",
                                      "unsigned_long vtktypeuint64"};
  for (array->type = SVE_FLOAT64; !sve_span_is(type, names[array->type]); ++array->type)
    if (array->type == SVE_UINT64)
      return scanner->rest.n > 0 && sve_span_is(type, "bit string utf8_string variant")
                 ? sve_vtk_refuse(scanner->context, "arrays of bits or of text")
                 : sve_scan_fail(scanner, type, "a type of number");
  const int64_t count = tuples * array->components, size = (int64_t)sve_number_size(array->type);
  if (scanner->binary)
    sve_scan_line(scanner);
  if (count > scanner->rest.n / (scanner->binary ? size : 2)) { /* Before any memory is taken. */
    scanner->rest = span_of("");
    return sve_scan_fail(scanner, scanner->rest, "more values");
  }
  void *values = owner ? sve_data_take(scanner->context, owner, count, size) : NULL;
  if (owner && !values)
    return SVE_ERR_MEMORY;
  if (scanner->binary) {
    if (values)
      memcpy(values, scanner->rest.at, count * size);
    if (values && !sve_is_big_endian())
      sve_swap_bytes(values, count, size);
    scanner->rest = span_from(scanner->rest, count * size);
  }
  sve_lengths lengths = {0};
  for (int64_t k = 0; !scanner->binary && k < count; ++k) {
    double number = 0;
    const sve_span word = sve_scan_word(scanner);
    SVE_TRY(to_number(scanner, word, &number));
    if ((k + 1) % array->components == 0)
      note_length(word, &lengths);
    if (values)
      sve_store_number(number, array->type, values, k);
  }
  scanner->looks_cut = scanner->rest.n == 0 && looks_cut(lengths);
  array->values = values;
  pass_metadata(scanner, array->components);
  return SVE_OK;
}

sve_status sve_scan_doubles(sve_scanner *scanner, sve_span type, int64_t tuples, int components,
                            sve_data *owner, const double **values)
{
  sve_data scratch = {.geometry = {.kind = SVE_TABLE, .n_points = tuples}};
  sve_array array = {.components = components};
  sve_status status = sve_scan_values(scanner, type, tuples, &scratch, &array);
  double *doubles =
      status == SVE_OK ? sve_data_take(scanner->context, owner, tuples * components, sizeof *doubles) : NULL;
  status = status == SVE_OK && !doubles ? SVE_ERR_MEMORY : status;
  sve_data_read(&scratch, &array, doubles);
  sve_data_release(&scratch);
  *values = doubles;
  return status;
}
