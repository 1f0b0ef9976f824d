#include "PIV/Validity.h"

#include "Common/Error.h"
#include "PIV/Cells.h"
#include "PIV/Decode.h"

#include <algorithm>
#include <cmath>

namespace sve::piv
{
namespace
{
constexpr std::string_view OneIsValid = "isvalid valid validity enabled vectortype typevector type datatype";
constexpr std::string_view OneIsInvalid = "isnan invalid masked ismasked outlier";
/** Programs and people use these either way round. */
constexpr std::string_view EitherWay = "flag flags mask status";

bool IsZero(const double* u)
{
  return u[0] == 0 && u[1] == 0 && u[2] == 0;
}

bool Accepts(FlagRule rule, const Column& column, size_t row)
{
  const double flag = column.Values[row];
  if (!std::isfinite(flag))
  {
    return flag == SaidValid;
  }
  const bool substituted = flag == 16 && column.Title.Quantity == "status"; // By Dantec's validation.
  return rule == FlagRule::PositiveIsValid  ? flag > 0
         : rule == FlagRule::NonZeroIsValid ? flag != 0
                                            : flag == 0 || substituted;
}

/** How the rows fall under a rule. "Moving" ones are finite and not zero, so no mere placeholder. */
struct Tally
{
  size_t Accepted = 0, Rejected = 0, MovingAccepted = 0, MovingRejected = 0;

  Tally(FlagRule rule, const Column& column, const std::vector<double>& vectors)
  {
    for (size_t row = 0; row < column.Values.size(); ++row)
    {
      const bool accepted = Accepts(rule, column, row), finite = !std::isnan(vectors[3 * row]);
      (accepted ? this->Accepted : this->Rejected) += finite;
      (accepted ? this->MovingAccepted : this->MovingRejected) += finite && !IsZero(&vectors[3 * row]);
    }
  }
};

/** A column with no name, or an unknown one. Automatic if it tells nothing. */
FlagRule GuessRule(const Table& table, const Column& column, const std::vector<double>& vectors,
                   Warnings& warnings)
{
  const Tally positive(FlagRule::PositiveIsValid, column, vectors);
  if (positive.Accepted == 0 || positive.Rejected == 0)
  {
    return FlagRule::Automatic;
  }
  if (table.Head.Program == Header::PIVlab || positive.MovingRejected == 0)
  {
    return FlagRule::PositiveIsValid;
  }
  if (positive.MovingAccepted == 0)
  {
    return FlagRule::ZeroIsValid;
  }
  const bool mostPositive = positive.Accepted > positive.Rejected;
  warnings.push_back(Text("The file does not say what ", Describe(table, column),
                          " means. It was taken as a flag, with ", mostPositive ? "positive values" : "0",
                          " for valid. Set FlagMeaning, or set FlagColumn to none."));
  return mostPositive ? FlagRule::PositiveIsValid : FlagRule::ZeroIsValid;
}

FlagRule FindRule(const Table& table, const Column& column, const std::vector<double>& vectors,
                  Warnings& warnings)
{
  const std::string& name = column.Title.Quantity;
  if (!IsFlagName(name))
  {
    return GuessRule(table, column, vectors, warnings);
  }
  if (name == "chc")
  {
    return FlagRule::PositiveIsValid;
  }
  const bool oneIsValid = IsOneOf(name, OneIsValid) || name == "flag";
  const FlagRule usual = oneIsValid ? FlagRule::NonZeroIsValid : FlagRule::ZeroIsValid;
  const Tally tally(usual, column, vectors);
  if (!IsOneOf(name, EitherWay) || table.Head.Program == Header::Dantec ||
      tally.MovingRejected <= tally.MovingAccepted)
  {
    return usual;
  }
  // Most of the data would be thrown away. If all that is left are placeholders, the meaning is plain.
  const bool reversed = tally.MovingAccepted == 0 && tally.Accepted > 0;
  warnings.push_back(Text(
      "In ", Describe(table, column), ", 0 was taken to mean ", oneIsValid != reversed ? "invalid" : "valid",
      reversed ? ", against custom, since only that leaves any flow" : ", which rejects most vectors",
      ". Set FlagMeaning to confirm or change this."));
  return !reversed ? usual : oneIsValid ? FlagRule::ZeroIsValid : FlagRule::NonZeroIsValid;
}
} // namespace

bool IsFlagName(std::string_view quantity)
{
  return quantity == "chc" || IsOneOf(quantity, OneIsValid) || IsOneOf(quantity, OneIsInvalid) ||
         IsOneOf(quantity, EitherWay);
}

std::vector<double> ReadValidVectors(const Table& table, const Roles& roles, const Options& options,
                                     Warnings& warnings)
{
  const size_t rows = table.Lines.size();
  std::vector<double> vectors(3 * rows);
  const auto reject = [&](size_t row) { std::fill_n(&vectors[3 * row], 3, std::nan("")); };
  const bool zeroIsInvalid = options.Zeros == ZeroRule::Automatic
                                 ? table.Head.Program == Header::DaVis && roles.Flags.empty()
                                 : options.Zeros == ZeroRule::Invalid;
  for (size_t row = 0; row < rows; ++row)
  {
    double* u = &vectors[3 * row];
    for (int c = 0; c < 3; ++c)
    {
      u[c] = roles.Of[U + c] ? roles.Of[U + c]->Values[row] : 0;
    }
    if (!std::isfinite(u[0] + u[1] + u[2]) || (zeroIsInvalid && IsZero(u)))
    {
      reject(row);
    }
  }
  for (const Column* column : roles.Flags)
  {
    const FlagRule rule =
        options.Flags == FlagRule::Automatic ? FindRule(table, *column, vectors, warnings) : options.Flags;
    for (size_t row = 0; rule != FlagRule::Automatic && row < rows; ++row)
    {
      if (!Accepts(rule, *column, row))
      {
        reject(row);
      }
    }
  }
  return vectors;
}

} // namespace sve::piv
