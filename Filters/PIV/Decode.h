// From the bytes of a text file to its lines. Nothing in this folder uses VTK.
#ifndef svePIVDecode_h
#define svePIVDecode_h

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sve::piv
{

constexpr size_t MaxFileBytes = size_t(4) << 30;
constexpr size_t MaxLineBytes = size_t(1) << 16;
constexpr size_t MaxGridPoints = 100'000'000;

/** UTF-8 from UTF-8, UTF-16, UTF-32 or a Windows code page, with typographic signs and spaces made plain.
 * Throws if the bytes are not text. */
std::string Decode(std::string_view bytes);

/** Splits at any kind of line ending. Throws at a line of more than MaxLineBytes. */
std::vector<std::string_view> SplitLines(std::string_view text);

std::string_view Trim(std::string_view text, std::string_view blanks = " \t");
std::string Lower(std::string_view text);
bool StartsWith(std::string_view text, std::string_view start);
/** Whether `word` is among `words`, which spaces separate. */
bool IsOneOf(std::string_view word, std::string_view words);
/** The start of a user's text in quotes, for a message. */
std::string Quote(std::string_view text);

} // namespace sve::piv

#endif
