#include "PIV/Grid.h"

#include "Common/Context.h"
#include "PIV/Decode.h"

#include <sve/lattice.h>

#include <algorithm>
#include <cmath>

namespace sve::piv
{
namespace
{
/** Whether the rows are all there up to some point of the last grid line, as a cut leaves them. */
bool EndsEarly(const Frame& frame, const Grid& grid)
{
  const size_t rows = frame.Rows();
  for (int a = 0; a < 3 && rows < grid.Count(); ++a)
  {
    const auto& x = frame.Position[a];
    const size_t slab = grid.Count() / grid.Lines[a].size(), inLast = rows % slab;
    if (grid.Lines[a].size() > 1 && grid.Count() - rows < slab &&
        static_cast<size_t>(std::count(x.end() - static_cast<int64_t>(inLast), x.end(), x.back())) ==
            inLast &&
        x[rows - inLast - 1] != x.back())
    {
      return true;
    }
  }
  return false;
}

bool EndsInCorner(const Frame& frame)
{
  return std::all_of(frame.Position.begin(), frame.Position.end(),
                     [](const std::vector<double>& x)
                     {
                       const auto [least, most] = std::minmax_element(x.begin(), x.end());
                       return x.back() == *least || x.back() == *most;
                     });
}

/** Missing rows are allowed, so a count that falls short is no proof of a cut. */
void CheckForCut(const Frame& frame, const Grid& grid, Warnings& warnings)
{
  const auto rows = static_cast<double>(frame.Rows());
  const double announced = frame.Rest.Head.Count;
  const bool tooFew = rows < announced, early = EndsEarly(frame, grid), midLine = !frame.Rest.EndsInLineBreak;
  const std::string finding =
      Text("The file ends at line ", frame.Rest.Lines.back(), " after ", frame.Rows(), " of ",
           static_cast<size_t>(tooFew ? announced : static_cast<double>(grid.Count())), " vectors");
  const bool whole = frame.Rows() == grid.Count();
  if ((early && (tooFew || midLine)) || (whole && tooFew && midLine))
  {
    throw Error(finding, ": it is truncated. Copy or export it again.");
  }
  if (early || (tooFew && (whole || (midLine && !EndsInCorner(frame)))))
  {
    warnings.push_back(finding + ": it may be truncated.");
  }
}

void CheckComponents(const Frame& frame, const Grid& grid)
{
  int dimension = 0;
  for (int a = 0; a < 3; ++a)
  {
    dimension += grid.Lines[a].size() > 1;
    if (grid.Lines[a].size() > 1 && !frame.HasComponent[a])
    {
      throw Error("The grid extends along ", "xyz"[a], ", but line ", frame.Rest.Head.NamesLine,
                  " has no velocity along it. Set ", "UVW"[a], "Column, or export one plane to each file.");
    }
  }
  if (dimension < 2)
  {
    throw Error(
        "Lines ", frame.Rest.Lines.front(), " to ", frame.Rest.Lines.back(),
        " hold one row of vectors, not a field. The file is truncated, or XColumn and YColumn are wrong.");
  }
}
} // namespace

void Grid::Include(const Frame& frame)
{
  const Context context;
  const bool first = this->Lines[0].empty();
  this->ToMetres = first ? frame.ToMetres : this->ToMetres;
  std::array<sve_axis, 3> axes;
  double occupied = 1, count = 1;
  for (int a = 0; a < 3; ++a)
  {
    auto& lines = this->Occupied[a];
    for (const double x : frame.Position[a])
    {
      lines.push_back(x * (frame.ToMetres[a] / this->ToMetres[a]));
    }
    context.Call(sve_axis_fit, static_cast<int64_t>(lines.size()), lines.data(), &axes[a]);
    lines.resize(axes[a].occupied);
    if (this->Spacing[a] > 0 && !(axes[a].spacing > 0.7 * this->Spacing[a]))
    {
      throw Error("The positions in lines ", frame.Rest.Lines.front(), " to ", frame.Rest.Lines.back(),
                  " are not on the grid of the earlier files. All files of a series must share one grid.");
    }
    occupied *= static_cast<double>(axes[a].occupied);
    count *= static_cast<double>(axes[a].count);
  }
  // n scattered points need about n lines each way; a grid that holds only a thin vessel needs far fewer.
  const auto rows = static_cast<double>(frame.Rows());
  if (first && occupied > std::min(50 * rows, std::max(rows * rows / 4, rows)))
  {
    throw Error(
        "The ", frame.Rows(), " points in lines ", frame.Rest.Lines.front(), " to ", frame.Rest.Lines.back(),
        " are scattered, not on a grid along x, y and z. Check XColumn and YColumn. For particle tracks "
        "turn on ScatteredPoints, then triangulate with Delaunay 2D or 3D, or grid them with Point "
        "Volume Interpolator.");
  }
  if (count > MaxGridPoints)
  {
    throw Error("The positions up to line ", frame.Rest.Lines.back(), " span ", count,
                " grid points, more than the limit of ", MaxGridPoints, ". Export a part of the field.");
  }
  for (int a = 0; a < 3; ++a)
  {
    this->Spacing[a] = axes[a].spacing;
    this->Lines[a] = this->Occupied[a];
    this->Lines[a].resize(axes[a].count);
    for (int64_t i = 0; axes[a].spacing > 0 && i < axes[a].count; ++i)
    {
      this->Lines[a][i] = axes[a].origin + axes[a].spacing * static_cast<double>(i);
    }
  }
}

bool Grid::IsEven() const
{
  const auto isEven = [this](int a) { return this->Spacing[a] > 0 || this->Lines[a].size() == 1; };
  return isEven(0) && isEven(1) && isEven(2);
}

int64_t Grid::Locate(int axis, double x, size_t line) const
{
  const auto& lines = this->Lines[axis];
  if (lines.size() == 1)
  {
    return std::abs(x - lines[0]) <= 1e-6 * std::abs(x) ? 0 : -1;
  }
  const auto above = std::lower_bound(lines.begin() + 1, lines.end() - 1, x);
  const double steps = (x - above[-1]) / (above[0] - above[-1]);
  if (!(steps > -0.5 && steps < 1.5))
  {
    return -1;
  }
  if (std::abs(steps - std::round(steps)) > 0.35)
  {
    throw Error("Line ", line, " has ", "xyz"[axis], " = ", x,
                ", which is between the grid lines. All files of a series must share one grid.");
  }
  return above - lines.begin() - (steps < 0.5);
}

std::vector<int64_t> Grid::Place(const Frame& frame, Warnings& warnings) const
{
  CheckComponents(frame, *this);
  std::vector<int64_t> rowAt(this->Count(), -1);
  size_t outside = 0;
  for (size_t row = 0; row < frame.Rows(); ++row)
  {
    const size_t line = frame.Rest.Lines[row];
    int64_t point = 0;
    for (int a = 2; a >= 0 && point >= 0; --a)
    {
      const int64_t i =
          this->Locate(a, frame.Position[a][row] * (frame.ToMetres[a] / this->ToMetres[a]), line);
      point = i < 0 ? -1 : point * static_cast<int64_t>(this->Lines[a].size()) + i;
    }
    if (point < 0)
    {
      ++outside;
      continue;
    }
    const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
    const double* u = &frame.Velocity[3 * row];
    if (rowAt[point] >= 0 && !std::equal(u, u + 3, &frame.Velocity[3 * rowAt[point]], same))
    {
      throw Error(
          "Lines ", frame.Rest.Lines[rowAt[point]], " and ", line,
          " give different vectors at one position. Export one frame to each file, with enough digits; "
          "for a volume, set ZColumn.");
    }
    rowAt[point] = static_cast<int64_t>(row);
  }
  if (outside > 0)
  {
    throw Error(outside, " vectors in lines ", frame.Rest.Lines.front(), " to ", frame.Rest.Lines.back(),
                " lie outside the grid of the first files. All files of a series must share one grid.");
  }
  CheckForCut(frame, *this, warnings);
  return rowAt;
}

} // namespace sve::piv
