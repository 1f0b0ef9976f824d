// What the name of a column says: "Velocity u [mm/s]" is the quantity "u" in millimetres per second.
#ifndef svePIVNames_h
#define svePIVNames_h

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sve::piv
{

struct Unit
{
  double Metres = 0; ///< 0 for pixels, or if no unit is stated.
  bool Pixels = false;
  double Seconds =
      0; ///< Of the divisor. 0 for a length, which in a velocity column is a shift per pulse gap.

  bool IsStated() const { return this->Pixels || this->Metres > 0; }
};

/** Empty if the text is no unit of length or speed. "", "-" and "a.u." give an unstated unit. */
std::optional<Unit> ReadUnit(std::string_view text);

struct Name
{
  std::string Text;     ///< As written.
  std::string Quantity; ///< Lower case, without spaces, unit, or words such as "position".
  std::string UnitText;
};

Name ReadName(std::string_view text);

/** The names on a line, whichever way they are separated. */
std::vector<Name> ReadNames(std::string_view line, std::string_view rowSeparator);

} // namespace sve::piv

#endif
