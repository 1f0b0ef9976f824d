// A rank's part of any cells. Its halo is found from their bounds, so that no global ids are needed.
#include "Convert/ForEachCell.h"
#include "Convert/Output.h"
#include "Parallel/Execution.h"
#include "Parallel/Partition.h"

#include <sve/ranks.h>

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkExtractCells.h>
#include <vtkIdList.h>
#include <vtkIdTypeArray.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sve
{
namespace
{
constexpr const char* OwnerName = "SVE_Owner";
constexpr const char* PointName = "SVE_Point";
/** Of the whole's size: more than the distance at which points are merged. */
constexpr double Slack = 1e-4;
constexpr Bounds Nowhere{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};

void Grow(Bounds& box, const Bounds& other)
{
  for (size_t j = 0; j < 3; ++j)
  {
    box.Low[j] = std::min(box.Low[j], other.Low[j]);
    box.High[j] = std::max(box.High[j], other.High[j]);
  }
}

bool Meet(const Bounds& a, const Bounds& b)
{
  return a.Low[0] <= b.High[0] && b.Low[0] <= a.High[0] && a.Low[1] <= b.High[1] && b.Low[1] <= a.High[1] &&
         a.Low[2] <= b.High[2] && b.Low[2] <= a.High[2];
}

Place Center(const Bounds& box)
{
  return {(box.Low[0] + box.High[0]) / 2, (box.Low[1] + box.High[1]) / 2, (box.Low[2] + box.High[2]) / 2};
}

/** Makes each box the one around its values on all ranks, widened by `margin`. */
void Unite(Ranks& ranks, double margin, std::vector<Bounds>& boxes)
{
  std::vector<double> reach;
  for (const Bounds& box : boxes)
  {
    reach.insert(reach.end(), {-box.Low[0], -box.Low[1], -box.Low[2], box.High[0], box.High[1], box.High[2]});
  }
  reach = ranks.Max(std::move(reach));
  for (size_t k = 0; k < 3 * boxes.size(); ++k)
  {
    boxes[k / 3].Low[k % 3] = -reach[k / 3 * 6 + k % 3] - margin;
    boxes[k / 3].High[k % 3] = reach[k / 3 * 6 + 3 + k % 3] + margin;
  }
}

class CellPartition : public Partition
{
public:
  CellPartition(Ranks& ranks, Cuts cuts, vtkDataObject* piece, const std::vector<Bounds>& cells)
      : Partition(std::move(cuts)), Hash(HashCells(piece))
  {
    for (const Bounds& cell : cells)
    {
      this->Owner.push_back(this->Division.Owner(Center(cell)));
    }
    const std::vector<double> counts = ranks.Collect({static_cast<double>(cells.size())});
    this->FirstCell = std::accumulate(counts.begin(), counts.begin() + ranks.Rank(), 0.0);
    this->FindConsignments(Input(piece), cells, this->FindReach(ranks, cells));
  }

  DataPtr Arrange(Ranks& ranks, vtkDataObject* piece) override
  {
    const Input input(piece);
    if (HashCells(piece) != this->Hash)
    {
      throw MustGather("its cells change in time");
    }
    std::vector<DataPtr> parts(ranks.Size());
    for (Consignment& consignment : this->Consignments)
    {
      DataPtr& part = parts[consignment.Rank];
      if (!part)
      {
        part = vtkSmartPointer<vtkMultiBlockDataSet>::New();
        part->GetFieldData()->ShallowCopy(piece->GetFieldData());
      }
      SetChild(part, Children(part).size(), this->Extract(input.Leaves()[consignment.Leaf], consignment));
    }
    parts = Exchange(ranks, std::move(parts));
    const auto working = vtkSmartPointer<vtkMultiBlockDataSet>::New();
    for (int r = 0; r < ranks.Size(); ++r)
    {
      working->SetBlock(r, parts[r]);
      if (parts[r])
      {
        working->GetFieldData()->PassData(parts[r]->GetFieldData());
      }
    }
    const Input arrived(working);
    this->Ownership[SVE_AT_CELLS] = arrived.Read(SVE_AT_CELLS, OwnerName);
    for (vtkDataSet* leaf : arrived.Leaves())
    {
      leaf->GetCellData()->RemoveArray(OwnerName);
    }
    return working;
  }

  void Return(Ranks& ranks, vtkDataObject* results, vtkDataObject* output) override
  {
    const std::vector<vtkDataObject*> blocks = Children(results);
    const std::vector<DataPtr> parts = Exchange(ranks, {blocks.begin(), blocks.end()});
    std::vector<vtkDataSet*> returned;
    std::vector<size_t> next(ranks.Size());
    for (const Consignment& consignment : this->Consignments)
    {
      const int r = consignment.Rank;
      returned.push_back(vtkDataSet::SafeDownCast(Children(parts[r]).at(next[r]++)));
    }
    const Input input(output);
    for (const sve_location location : {SVE_AT_POINTS, SVE_AT_CELLS})
    {
      for (int i = 0; !returned.empty() && i < Attributes(returned[0], location)->GetNumberOfArrays(); ++i)
      {
        AddArray(output, location, this->Collect(returned, location, i, input.Count(location)));
      }
    }
  }

private:
  /** The cells of one leaf that one rank works on. */
  struct Consignment
  {
    int Rank;
    size_t Leaf;
    vtkIdType FirstCell, FirstPoint; ///< Of the leaf, in the piece.
    std::vector<vtkIdType> Cells, Points;
  };

  /** For each rank, a box that meets all cells of its halo: a cell that touches another meets its bounds. */
  std::vector<Bounds> FindReach(Ranks& ranks, const std::vector<Bounds>& cells) const
  {
    Bounds here = Nowhere;
    std::vector<Bounds> boxes(ranks.Size(), Nowhere);
    for (size_t cell = 0; cell < cells.size(); ++cell)
    {
      Grow(boxes[this->Owner[cell]], cells[cell]);
      Grow(here, cells[cell]);
    }
    std::vector<Bounds> all{here};
    Unite(ranks, 0, all);
    const auto& [low, high] = all[0];
    const double margin = Slack * std::hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
    Unite(ranks, margin, boxes);
    for (int layer = 1; layer < SVE_HALO_LAYERS; ++layer)
    {
      for (Bounds& box : boxes)
      {
        const Bounds before = std::exchange(box, Nowhere);
        for (size_t cell = Meet(before, here) ? 0 : cells.size(); cell < cells.size(); ++cell)
        {
          Grow(box, Meet(before, cells[cell]) ? cells[cell] : Nowhere);
        }
      }
      Unite(ranks, margin, boxes);
    }
    return boxes;
  }

  void FindConsignments(const Input& input, const std::vector<Bounds>& cells,
                        const std::vector<Bounds>& reach)
  {
    vtkIdType firstCell = 0, firstPoint = 0;
    for (size_t leaf = 0; leaf < input.Leaves().size(); ++leaf)
    {
      const vtkIdType count = input.Leaves()[leaf]->GetNumberOfCells();
      for (size_t r = 0; r < reach.size(); ++r)
      {
        Consignment consignment{static_cast<int>(r), leaf, firstCell, firstPoint, {}, {}};
        for (vtkIdType cell = 0; cell < count; ++cell)
        {
          consignment.Cells.insert(consignment.Cells.end(), Meet(reach[r], cells[firstCell + cell]), cell);
        }
        if (!consignment.Cells.empty())
        {
          this->Consignments.push_back(std::move(consignment));
        }
      }
      firstCell += count;
      firstPoint += input.Leaves()[leaf]->GetNumberOfPoints();
    }
  }

  /** Also notes which points the cells take along. */
  DataPtr Extract(vtkDataSet* leaf, Consignment& consignment) const
  {
    vtkNew<vtkIdTypeArray> points;
    points->SetName(PointName);
    points->SetNumberOfValues(leaf->GetNumberOfPoints());
    std::iota(points->Begin(), points->End(), consignment.FirstPoint);
    const auto numbered = vtk::TakeSmartPointer(leaf->NewInstance());
    numbered->ShallowCopy(leaf);
    numbered->GetPointData()->AddArray(points);
    const auto count = static_cast<vtkIdType>(consignment.Cells.size());
    vtkNew<vtkExtractCells> extract;
    extract->SetInputData(numbered);
    extract->SetCellIds(consignment.Cells.data(), count);
    extract->AssumeSortedAndUniqueIdsOn();
    extract->Update();

    const auto part = vtkSmartPointer<vtkUnstructuredGrid>::New();
    part->ShallowCopy(extract->GetOutput());
    auto* taken = vtkIdTypeArray::SafeDownCast(part->GetPointData()->GetArray(PointName));
    if (!taken || part->GetNumberOfCells() != count)
    {
      throw MustGather("its cells cannot be copied");
    }
    consignment.Points.assign(taken->Begin(), taken->End());
    part->GetPointData()->RemoveArray(PointName);
    part->GetCellData()->RemoveArray("vtkOriginalCellIds");
    vtkNew<vtkDoubleArray> owners;
    owners->SetName(OwnerName);
    owners->SetNumberOfComponents(2);
    for (const vtkIdType cell : consignment.Cells)
    {
      owners->InsertNextTuple2(this->Owner[consignment.FirstCell + cell],
                               this->FirstCell + static_cast<double>(consignment.FirstCell + cell));
    }
    part->GetCellData()->AddArray(owners);
    return part;
  }

  /** One of the returned arrays on the whole piece: each cell and its points from the cell's owner. */
  vtkSmartPointer<vtkDataArray> Collect(const std::vector<vtkDataSet*>& returned, sve_location location,
                                        int index, vtkIdType count) const
  {
    vtkDataArray* model = Attributes(returned[0], location)->GetArray(index);
    auto array = vtk::TakeSmartPointer(model->NewInstance());
    array->SetName(model->GetName());
    array->SetNumberOfComponents(model->GetNumberOfComponents());
    array->SetNumberOfTuples(count);
    array->Fill(NAN);
    vtkNew<vtkIdList> corners;
    for (size_t k = 0; k < returned.size(); ++k)
    {
      const Consignment& consignment = this->Consignments[k];
      vtkDataArray* values = Attributes(returned[k], location)->GetArray(index);
      for (vtkIdType i = 0; i < returned[k]->GetNumberOfCells(); ++i)
      {
        const vtkIdType cell = consignment.FirstCell + consignment.Cells[i];
        if (this->Owner[cell] != consignment.Rank)
        {
          continue;
        }
        if (location == SVE_AT_CELLS)
        {
          array->SetTuple(cell, i, values);
          continue;
        }
        returned[k]->GetCellPoints(i, corners);
        for (const vtkIdType point : *corners)
        {
          array->SetTuple(consignment.Points[point], point, values);
        }
      }
    }
    return array;
  }

  uint64_t Hash;
  double FirstCell = 0; ///< Of this rank's piece, among those of all.
  std::vector<int> Owner;
  std::vector<Consignment> Consignments;
};
} // namespace

std::unique_ptr<Partition> PartitionCells(Ranks& ranks, vtkDataObject* piece, sve_location location,
                                          const std::vector<uint8_t>& fluid)
{
  const Input input(piece);
  const std::vector<double> positions = PointsOf(input);
  std::vector<Bounds> cells(input.Count(SVE_AT_CELLS), Nowhere);
  std::vector<uint8_t> counts(cells.size());
  ForEachCell(input,
              [&](vtkIdType cell, vtkIdList& points)
              {
                counts[cell] = points.GetNumberOfIds() > 0 && (location == SVE_AT_POINTS || fluid[cell]);
                for (const vtkIdType point : points)
                {
                  const Place x{positions.at(3 * point), positions[3 * point + 1], positions[3 * point + 2]};
                  Grow(cells[cell], {x, x});
                  counts[cell] &= location == SVE_AT_CELLS || fluid[point];
                }
              });
  Cuts cuts(ranks, counts, [&](int64_t cell) { return Center(cells[cell]); });
  return std::make_unique<CellPartition>(ranks, std::move(cuts), piece, cells);
}

} // namespace sve
