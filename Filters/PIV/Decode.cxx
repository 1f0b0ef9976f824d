#include "PIV/Decode.h"

#include "Common/Error.h"

#include <algorithm>

namespace sve::piv
{
namespace
{
struct Encoding
{
  std::string_view Mark;
  size_t UnitBytes;
  bool BigEndian;
};

Encoding DetectEncoding(std::string_view bytes)
{
  using namespace std::string_view_literals;
  for (const Encoding& marked :
       {Encoding{"\xFF\xFE\0\0"sv, 4, false}, Encoding{"\0\0\xFE\xFF"sv, 4, true},
        Encoding{"\xFF\xFE", 2, false}, Encoding{"\xFE\xFF", 2, true}, Encoding{"\xEF\xBB\xBF", 1, false}})
  {
    if (StartsWith(bytes, marked.Mark))
    {
      return marked;
    }
  }
  // In unmarked UTF-16 of mostly ASCII, every other byte is zero.
  const size_t n = std::min<size_t>(bytes.size(), 512);
  size_t zeros[2] = {0, 0};
  for (size_t i = 0; i < n; ++i)
  {
    zeros[i % 2] += bytes[i] == 0;
  }
  const bool wide = 3 * std::max(zeros[0], zeros[1]) > n && 16 * std::min(zeros[0], zeros[1]) < n;
  return {"", wide ? 2U : 1U, zeros[0] > zeros[1]};
}

char32_t TakeCodeUnit(std::string_view& bytes, const Encoding& encoding)
{
  char32_t unit = 0;
  for (size_t i = 0; i < encoding.UnitBytes; ++i)
  {
    unit = unit << 8 | static_cast<unsigned char>(bytes[encoding.BigEndian ? i : encoding.UnitBytes - 1 - i]);
  }
  bytes.remove_prefix(encoding.UnitBytes);
  return unit;
}

/** The UTF-8 character that starts with `lead`. Any other byte is Latin-1: all Windows code pages with an
 * alphabet agree with it on what matters here, the micro sign and the no-break space. */
char32_t TakeSequence(char32_t lead, std::string_view& bytes)
{
  const size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || bytes.size() < more)
  {
    return lead;
  }
  char32_t code = lead & (0x3FU >> more);
  for (size_t i = 0; i < more; ++i)
  {
    if ((bytes[i] & 0xC0) != 0x80)
    {
      return lead;
    }
    code = code << 6 | (bytes[i] & 0x3F);
  }
  bytes.remove_prefix(more);
  return code;
}

void AppendPlain(char32_t code, std::string& text)
{
  static constexpr std::pair<char32_t, std::string_view> plain[] = {
      {0xA0, " "},   {0xB5, "u"},   {0xB7, " "},     {0xB9, "1"},    {0x3BC, "u"},   {0x2009, " "},
      {0x200B, ""},  {0x2013, "-"}, {0x2014, "-"},   {0x201C, "\""}, {0x201D, "\""}, {0x202F, " "},
      {0x207B, "-"}, {0x2212, "-"}, {0x221E, "inf"}, {0x3000, " "},  {0xFEFF, ""}};
  for (const auto& [fancy, replacement] : plain)
  {
    if (code == fancy)
    {
      text += replacement;
      return;
    }
  }
  if (code >= 0xFF01 && code <= 0xFF5E) // The full-width forms of ASCII.
  {
    text += static_cast<char>(code - 0xFEE0);
    return;
  }
  if (code < 0xA0 || (code >= 0xD800 && code < 0xE000) || code > 0xFFFF)
  {
    text += '?';
    return;
  }
  const int more = code < 0x800 ? 1 : 2;
  text += static_cast<char>((more == 1 ? 0xC0 : 0xE0) | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i)
  {
    text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
  }
}
} // namespace

std::string Decode(std::string_view bytes)
{
  const Encoding encoding = DetectEncoding(bytes);
  bytes.remove_prefix(encoding.Mark.size());
  std::string text;
  text.reserve(bytes.size() / encoding.UnitBytes);
  while (bytes.size() >= encoding.UnitBytes)
  {
    const char32_t unit = TakeCodeUnit(bytes, encoding);
    if (unit >= 0x80)
    {
      AppendPlain(encoding.UnitBytes == 1 ? TakeSequence(unit, bytes) : unit, text);
    }
    else if (unit >= ' ' || unit == '\t' || unit == '\n' || unit == '\r')
    {
      text += static_cast<char>(unit);
    }
    else if (unit != '\f' && unit != 0x1A) // A page break, and the end mark of DOS.
    {
      throw Error("Line ", SplitLines(text + '.').size(), " holds binary data (byte ", static_cast<int>(unit),
                  "): the file is damaged, or is no text. Export the vectors as text.");
    }
  }
  return text;
}

std::vector<std::string_view> SplitLines(std::string_view text)
{
  std::vector<std::string_view> lines;
  while (!text.empty())
  {
    const auto isEnd = [](char c) { return c == '\n' || c == '\r'; };
    size_t end = std::find_if(text.begin(), text.end(), isEnd) - text.begin();
    if (end > MaxLineBytes)
    {
      throw Error("Line ", lines.size() + 1, " is longer than the limit of ", MaxLineBytes,
                  " bytes. A PIV export has one vector on each line.");
    }
    lines.push_back(text.substr(0, end));
    end += StartsWith(text.substr(end), "\r\r\n") ? 3 : StartsWith(text.substr(end), "\r\n") ? 2 : 1;
    text.remove_prefix(std::min(end, text.size()));
  }
  return lines;
}

std::string_view Trim(std::string_view text, std::string_view blanks)
{
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string Lower(std::string_view text)
{
  std::string lower(text);
  for (char& c : lower)
  {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return lower;
}

bool StartsWith(std::string_view text, std::string_view start)
{
  return text.substr(0, start.size()) == start;
}

bool IsOneOf(std::string_view word, std::string_view words)
{
  while (!words.empty())
  {
    const size_t end = std::min(words.find(' '), words.size());
    if (words.substr(0, end) == word)
    {
      return true;
    }
    words.remove_prefix(std::min(end + 1, words.size()));
  }
  return false;
}

std::string Quote(std::string_view text)
{
  text = Trim(text);
  size_t end = std::min<size_t>(text.size(), 60);
  while (end > 0 && end < text.size() && (text[end] & 0xC0) == 0x80)
  {
    --end;
  }
  return Text('"', text.substr(0, end), end < text.size() ? "...\"" : "\"");
}

} // namespace sve::piv
