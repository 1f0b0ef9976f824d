#include "Convert/CellTemplate.h"

#include "Common/Error.h"
#include "Common/Versions.h"

#include <vtkCell3D.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

namespace sve
{
namespace
{
using Loop = CellTemplate::Loop;
using NodeIndex = std::array<int, 3>;

Loop AllPoints(vtkCell* cell)
{
  Loop points(cell->GetNumberOfPoints());
  std::iota(points.begin(), points.end(), 0);
  return points;
}

CellTemplate::Part Prism(const Loop& bottom, const Loop& top)
{
  CellTemplate::Part part{SVE_PART_SOLID, {bottom, top}};
  for (size_t i = 0, before = bottom.size() - 1; i < bottom.size(); before = i++)
  {
    part.Loops.push_back({bottom[before], bottom[i], top[i], top[before]});
  }
  return part;
}

/// Divides a cell of higher order along the lattice of its nodes in parametric space.
class Divider
{
public:
  explicit Divider(vtkCell* cell) : Cell(cell)
  {
    const int count = static_cast<int>(cell->GetNumberOfPoints());
    const double* nodes = cell->GetParametricCoords();
    // The nodes on the edges from corner 0 tell the order along each axis.
    for (int i = 1; i < count; ++i)
    {
      const double* x = nodes + 3 * i;
      for (int j = 0; j < 3; ++j)
      {
        this->Order[j] += x[j] > 1e-9 && x[(j + 1) % 3] < 1e-9 && x[(j + 2) % 3] < 1e-9;
      }
    }
    for (int i = 0; i < count; ++i)
    {
      NodeIndex place;
      double miss = 0;
      for (int j = 0; j < 3; ++j)
      {
        place[j] = static_cast<int>(std::lround(nodes[3 * i + j] * this->Order[j]));
        miss += std::abs(place[j] - nodes[3 * i + j] * this->Order[j]);
      }
      if (miss < 1e-6)
      {
        this->Points[place] = i;
      }
      else
      {
        this->Centers.push_back(i);
      }
    }
  }

  CellTemplate Divide()
  {
    const bool flat = this->Cell->GetCellDimension() == 2;
    const int edges = this->Cell->GetNumberOfEdges();
    if (edges == 6)
    {
      this->DivideTetrahedron();
    }
    for (int k = 0; edges != 6 && k < std::max(this->Order[2], 1); ++k)
    {
      const auto bottom = this->Layer(k, edges % 4 != 0);
      const auto top = flat ? bottom : this->Layer(k + 1, edges % 4 != 0);
      for (size_t i = 0; i < bottom.size(); ++i)
      {
        this->Result.Parts.push_back(flat ? CellTemplate::Part{SVE_PART_POLYGON, {bottom[i]}}
                                          : Prism(bottom[i], top[i]));
      }
    }
    for (const int center : this->Centers)
    {
      this->Result.Parts.push_back({SVE_PART_CENTER, {this->Around(center)}});
    }
    return this->Result;
  }

private:
  /// The cell's point at a place, or else a blend by its shape functions.
  int At(int i, int j, int k)
  {
    const int count = static_cast<int>(this->Cell->GetNumberOfPoints());
    const auto [entry, isNew] =
        this->Points.try_emplace({i, j, k}, count + static_cast<int>(this->Result.Blends.size()));
    if (isNew)
    {
      const double x[3] = {1.0 * i / this->Order[0], 1.0 * j / this->Order[1],
                           1.0 * k / std::max(this->Order[2], 1)};
      std::vector<double> weights(count);
      this->Cell->InterpolateFunctions(x, weights.data());
      auto& blend = this->Result.Blends.emplace_back();
      for (int point = 0; point < count; ++point)
      {
        if (std::abs(weights[point]) > 1e-12)
        {
          blend.emplace_back(point, weights[point]);
        }
      }
    }
    return entry->second;
  }

  std::vector<Loop> Layer(int k, bool triangular)
  {
    std::vector<Loop> loops;
    for (int j = 0; j < this->Order[1]; ++j)
    {
      for (int i = 0; i < this->Order[0] - (triangular ? j : 0); ++i)
      {
        const int low = this->At(i, j, k), right = this->At(i + 1, j, k), up = this->At(i, j + 1, k);
        loops.push_back(triangular ? Loop{low, right, up} : Loop{low, right, this->At(i + 1, j + 1, k), up});
        if (triangular && i + j + 2 <= this->Order[0])
        {
          loops.push_back({right, this->At(i + 1, j + 1, k), up});
        }
      }
    }
    return loops;
  }

  void AddTetrahedron(int a, int b, int c, int d)
  {
    this->Result.Parts.push_back({SVE_PART_SOLID, {{a, b, c}, {a, b, d}, {a, c, d}, {b, c, d}}});
  }

  /// Each cube of the lattice holds a tetrahedron, an octahedron and another tetrahedron.
  void DivideCube(int i, int j, int k)
  {
    const int room = this->Order[0] - i - j - k;
    const int x = this->At(i + 1, j, k), y = this->At(i, j + 1, k), z = this->At(i, j, k + 1);
    this->AddTetrahedron(this->At(i, j, k), x, y, z);
    if (room < 2)
    {
      return;
    }
    const int xy = this->At(i + 1, j + 1, k), yz = this->At(i, j + 1, k + 1), xz = this->At(i + 1, j, k + 1);
    this->Result.Parts.push_back({SVE_PART_SOLID,
                                  {{x, y, z},
                                   {xy, yz, xz},
                                   {x, y, xy},
                                   {y, z, yz},
                                   {x, z, xz},
                                   {x, xy, xz},
                                   {y, xy, yz},
                                   {z, yz, xz}}});
    if (room > 2)
    {
      this->AddTetrahedron(xy, yz, xz, this->At(i + 1, j + 1, k + 1));
    }
  }

  void DivideTetrahedron()
  {
    const int order = this->Order[0];
    for (int cube = 0; cube < order * order * order; ++cube)
    {
      const int i = cube % order, j = cube / order % order, k = cube / (order * order);
      if (i + j + k < order)
      {
        this->DivideCube(i, j, k);
      }
    }
  }

  /// A node at the centre of a triangle or tetrahedron of order 2, then the mid-edge nodes around it.
  Loop Around(int center)
  {
    const double* x = this->Cell->GetParametricCoords() + 3 * center;
    const bool wedge = this->Cell->GetNumberOfEdges() == 9;
    const auto weights = [&](double r, double s, double t) {
      return std::array<double, 4>{1 - r - s - (wedge ? 0 : t), r, s, wedge ? 0 : t};
    };
    const auto own = weights(x[0], x[1], x[2]);
    Loop loop{center};
    for (const auto& [place, point] : this->Points)
    {
      const auto other = weights(place[0] / 2.0, place[1] / 2.0, place[2] / 2.0);
      bool around = !wedge || std::abs(place[2] - x[2] * this->Order[2]) < 1e-6;
      for (int a = 0; a < 4; ++a)
      {
        around = around && other[a] < 0.75 && (own[a] > 1e-6 || other[a] == 0);
      }
      if (around)
      {
        loop.push_back(point);
      }
    }
    return loop;
  }

  vtkCell* Cell;
  NodeIndex Order{};
  std::map<NodeIndex, int> Points;
  std::vector<int> Centers;
  CellTemplate Result;
};

/// One solid whose faces are divided as those of its neighbours are.
CellTemplate QuadraticPyramid(vtkCell* cell)
{
  constexpr int apex = 4, baseCenter = 13;
  const bool complete = cell->GetNumberOfPoints() > baseCenter;
  CellTemplate result{{{SVE_PART_SOLID, {}}}, {}};
  result.Blends.resize(complete ? 0 : 1);
  for (int a = 0; a < 4; ++a)
  {
    const int b = (a + 1) % 4, middle = 5 + a, upA = 9 + a, upB = 9 + b;
    auto& loops = result.Parts[0].Loops;
    loops.insert(loops.end(), {{a, middle, baseCenter, 5 + (a + 3) % 4},
                               {a, middle, upA},
                               {middle, b, upB},
                               {middle, upB, upA},
                               {upA, upB, apex}});
    if (complete)
    {
      result.Parts.push_back({SVE_PART_CENTER, {{14 + a, middle, upA, upB}}});
    }
    else
    {
      result.Blends[0].insert(result.Blends[0].end(), {{a, -0.25}, {middle, 0.5}});
    }
  }
  if (complete)
  {
    result.Parts.push_back({SVE_PART_CENTER, {{18, baseCenter, 9, 10, 11, 12}}});
  }
  return result;
}

CellTemplate LinearSolid(vtkCell3D* cell)
{
  CellTemplate::Part part{SVE_PART_SOLID, {}};
  for (int face = 0; face < cell->GetNumberOfFaces(); ++face)
  {
    const vtkIdType* ids = nullptr;
    const vtkIdType count = cell->GetFacePoints(face, ids);
    part.Loops.emplace_back(ids, ids + count);
  }
  return {{part}, {}};
}
} // namespace

CellTemplate MakeTemplate(vtkCell* cell)
{
  const int count = static_cast<int>(cell->GetNumberOfPoints()), type = cell->GetCellType();
  if (cell->GetCellDimension() < 2)
  {
    return {{{SVE_PART_POINTS, {AllPoints(cell)}}}, {}};
  }
  CellTemplate result;
  switch (type)
  {
  case VTK_TRIANGLE:
  case VTK_QUAD:
  case VTK_POLYGON:
    return {{{SVE_PART_POLYGON, {AllPoints(cell)}}}, {}};
  case VTK_PIXEL:
    return {{{SVE_PART_POLYGON, {{0, 1, 3, 2}}}}, {}};
  case VTK_VOXEL:
    return {{Prism({0, 1, 3, 2}, {4, 5, 7, 6})}, {}};
  case VTK_TRIANGLE_STRIP:
    for (int i = 2; i < count; ++i)
    {
      result.Parts.push_back({SVE_PART_POLYGON, {{i - 2, i - 1, i}}});
    }
    return result;
  case VTK_QUADRATIC_POLYGON:
    result.Parts.push_back({SVE_PART_POLYGON, {{}}});
    for (int i = 0; i < count; ++i)
    {
      result.Parts[0].Loops[0].push_back(i / 2 + i % 2 * (count / 2));
    }
    return result;
  case VTK_TETRA:
  case VTK_HEXAHEDRON:
  case VTK_WEDGE:
  case VTK_PYRAMID:
  case VTK_PENTAGONAL_PRISM:
  case VTK_HEXAGONAL_PRISM:
    return LinearSolid(vtkCell3D::SafeDownCast(cell));
  case VTK_QUADRATIC_PYRAMID:
  case VTK_TRIQUADRATIC_PYRAMID:
    return QuadraticPyramid(cell);
  default:
    if (cell->IsLinear() || type >= VTK_BEZIER_CURVE)
    {
      throw Error("Cells of type ", CellTypeFacts::GetClassNameFromTypeId(type),
                  " are not supported. Apply Tessellate or Tetrahedralize first.");
    }
    return Divider(cell).Divide();
  }
}
} // namespace sve
