// The grid on which the rows of a file, or of a series, lie.
#ifndef svePIVGrid_h
#define svePIVGrid_h

#include "PIV/Frame.h"

#include <cstdint>

namespace sve::piv
{

class Grid
{
public:
  /** Widens the grid to hold the frame. Throws if its points are scattered, or the grid beyond the limit. */
  void Include(const Frame& frame);

  /** For each grid point, x fastest, its row in the frame or -1. Throws if rows repeat or lie between the
   * lines, or if the file is truncated. */
  std::vector<int64_t> Place(const Frame& frame, Warnings& warnings) const;

  size_t Count() const { return this->Lines[0].size() * this->Lines[1].size() * this->Lines[2].size(); }
  bool IsEven() const;

  std::array<std::vector<double>, 3> Lines; ///< Ascending, in the file's unit.
  std::array<double, 3> Spacing{};          ///< 0 for an uneven axis or a single line.
  std::array<double, 3> ToMetres{1, 1, 1};

private:
  /** -1 beyond the ends. */
  int64_t Locate(int axis, double x, size_t line) const;

  std::array<std::vector<double>, 3> Occupied;
};

} // namespace sve::piv

#endif
