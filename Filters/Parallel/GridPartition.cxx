// A rank's part of a structured grid is a box of its indices.
#include "Parallel/Execution.h"
#include "Parallel/Join.h"
#include "Parallel/Partition.h"
#include "Parallel/Paste.h"

#include <sve/ranks.h>

#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>

#include <algorithm>
#include <limits>

namespace sve
{
namespace
{
/** The outermost layer may be wrong, where a mask passes between cells and points. */
constexpr int Layers = SVE_HALO_LAYERS + 1;
constexpr int Far = std::numeric_limits<int>::max();

std::vector<Extent> CollectExtents(Ranks& ranks, vtkDataObject* piece)
{
  const Extent own = HasPoints(piece) ? ExtentOf(piece) : Extent{Far, -Far, Far, -Far, Far, -Far};
  const std::vector<double> all = ranks.Collect({own.begin(), own.end()});
  std::vector<Extent> extents(ranks.Size());
  for (size_t k = 0; k < all.size(); ++k)
  {
    extents[k / 6][k % 6] = static_cast<int>(all[k]);
  }
  return extents;
}

/** The indices of an entry of `extent`. */
std::array<int, 3> IndicesOf(const Extent& extent, sve_location location, int64_t entry)
{
  std::array<int, 3> indices;
  for (size_t j = 0; j < 3; ++j)
  {
    const int count = std::max(extent[2 * j + 1] - extent[2 * j] + (location == SVE_AT_POINTS), 1);
    indices[j] = extent[2 * j] + static_cast<int>(entry % count);
    entry /= count;
  }
  return indices;
}

/** A point goes with the cell of the same indices, or else with the last. */
Place CellPlace(const Extent& whole, const std::array<int, 3>& indices)
{
  Place place;
  for (size_t j = 0; j < 3; ++j)
  {
    place[j] = std::max(std::min(indices[j], whole[2 * j + 1] - 1), whole[2 * j]);
  }
  return place;
}

class GridPartition : public Partition
{
public:
  GridPartition(Cuts cuts, const Extent& whole) : Partition(std::move(cuts)), Whole(whole) {}

  DataPtr Arrange(Ranks& ranks, vtkDataObject* piece) override
  {
    if (Enclose(CollectExtents(ranks, piece)) != this->Whole)
    {
      throw MustGather("its extent changes in time");
    }
    std::vector<Extent> wanted;
    wanted.reserve(ranks.Size());
    for (int r = 0; r < ranks.Size(); ++r)
    {
      wanted.push_back(this->Share(r, Layers));
    }
    const auto working = HasPoints(piece) ? this->Move(ranks, piece, ExtentOf(piece), wanted)
                                          : this->Move(ranks, nullptr, {}, wanted);
    if (!working)
    {
      throw MustGather("its pieces leave gaps");
    }
    for (const sve_location location : {SVE_AT_POINTS, SVE_AT_CELLS})
    {
      this->FindOwners(working, location);
    }
    return working;
  }

  void Return(Ranks& ranks, vtkDataObject* results, vtkDataObject* output) override
  {
    const auto own = this->Move(ranks, results, this->Share(ranks.Rank(), 0), CollectExtents(ranks, output));
    for (const sve_location location : {SVE_AT_POINTS, SVE_AT_CELLS})
    {
      for (int i = 0; own && i < Attributes(own, location)->GetNumberOfArrays(); ++i)
      {
        AddArray(output, location, Attributes(own, location)->GetArray(i));
      }
    }
  }

private:
  Extent Share(int rank, int layers) const
  {
    const Bounds box = this->Division.BoxOf(rank);
    Extent extent;
    for (size_t j = 0; j < 3; ++j)
    {
      extent[2 * j] = static_cast<int>(std::max<double>(box.Low[j] - layers, this->Whole[2 * j]));
      extent[2 * j + 1] = static_cast<int>(std::min<double>(box.High[j] + layers, this->Whole[2 * j + 1]));
    }
    return extent;
  }

  /** Each rank offers a part of its data, and gets the extent that it wants; null if that has no cells. */
  vtkSmartPointer<vtkDataSet> Move(Ranks& ranks, vtkDataObject* data, const Extent& offered,
                                   const std::vector<Extent>& wanted) const
  {
    std::vector<DataPtr> parts(ranks.Size());
    for (int r = 0; data && r < ranks.Size(); ++r)
    {
      Extent common;
      bool hasCells = true;
      for (size_t j = 0; j < 6; j += 2)
      {
        common[j] = std::max(offered[j], wanted[r][j]);
        common[j + 1] = std::min(offered[j + 1], wanted[r][j + 1]);
        hasCells = hasCells && common[j] <= common[j + 1] - (this->Whole[j] < this->Whole[j + 1]);
      }
      parts[r] = hasCells ? Crop(vtkDataSet::SafeDownCast(data), common) : nullptr;
    }
    parts = Exchange(ranks, std::move(parts));
    std::vector<vtkDataSet*> received;
    for (vtkDataObject* part : parts)
    {
      received.insert(received.end(), part != nullptr, vtkDataSet::SafeDownCast(part));
    }
    return received.empty() ? nullptr : Paste(received, wanted[ranks.Rank()]);
  }

  void FindOwners(vtkDataSet* working, sve_location location)
  {
    std::vector<double>& owners = this->Ownership[location].Values;
    const Extent extent = ExtentOf(working);
    const Extent& all = this->Whole;
    const int64_t count = Count(working, location);
    for (auto i = static_cast<int64_t>(owners.size() / 2); i < count; ++i)
    {
      const std::array<int, 3> at = IndicesOf(extent, location, i);
      owners.push_back(this->Division.Owner(CellPlace(all, at)));
      owners.push_back(at[0] + (all[1] - all[0] + 1.0) * (at[1] + (all[3] - all[2] + 1.0) * at[2]));
    }
  }

  Extent Whole;
};
} // namespace

std::unique_ptr<Partition> PartitionGrid(Ranks& ranks, vtkDataObject* piece, sve_location location,
                                         const std::vector<uint8_t>& fluid)
{
  const std::vector<Extent> extents = CollectExtents(ranks, piece);
  const Extent whole = Enclose(extents);
  const auto place = [&](int64_t entry)
  { return CellPlace(whole, IndicesOf(extents[ranks.Rank()], location, entry)); };
  return std::make_unique<GridPartition>(Cuts(ranks, fluid, place), whole);
}

} // namespace sve
