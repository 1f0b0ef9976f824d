#include "Parallel/Partition.h"

#include "Convert/ForEachCell.h"
#include "Parallel/Execution.h"

#include <vtkDataSet.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace sve
{
namespace
{
/** The shares then differ by a few percent. */
constexpr double SamplesPerRank = 4000;

bool IsOneGrid(vtkDataObject* piece)
{
  return piece->IsA("vtkImageData") || piece->IsA("vtkRectilinearGrid");
}
} // namespace

std::vector<int64_t> Cuts::Draw(Ranks& ranks, const std::vector<uint8_t>& flags)
{
  const double total = ranks.Sum({static_cast<double>(std::count(flags.begin(), flags.end(), 1))})[0];
  if (total < 2 * ranks.Size())
  {
    throw MustGather("there is too little fluid to share out");
  }
  std::bernoulli_distribution drawn(std::min(1.0, SamplesPerRank * ranks.Size() / total));
  std::minstd_rand random(1 + ranks.Rank());
  std::vector<int64_t> entries;
  for (size_t i = 0; i < flags.size(); ++i)
  {
    if (flags[i] && drawn(random))
    {
      entries.push_back(static_cast<int64_t>(i));
    }
  }
  return entries;
}

void Cuts::Bisect(Ranks& ranks, const std::vector<Place>& own)
{
  const std::vector<double> counts = ranks.Collect({static_cast<double>(own.size())});
  const auto before = [&](int rank)
  { return static_cast<size_t>(std::accumulate(counts.begin(), counts.begin() + rank, 0.0)); };
  std::vector<double> all(3 * before(ranks.Size()));
  for (size_t i = 0, first = before(ranks.Rank()); i < own.size(); ++i)
  {
    std::copy_n(own[i].begin(), 3, &all[3 * (first + i)]);
  }
  all = ranks.Sum(std::move(all));
  std::vector<Place> sample;
  for (size_t i = 0; i < all.size(); i += 3)
  {
    if (!std::isfinite(all[i] + all[i + 1] + all[i + 2]))
    {
      throw MustGather("some of its points are not finite");
    }
    sample.push_back({all[i], all[i + 1], all[i + 2]});
  }
  this->Planes.resize(ranks.Size());
  this->Bisect(sample.begin(), sample.end(), 0, ranks.Size());
}

void Cuts::Bisect(Iterator begin, Iterator end, int first, int last)
{
  if (begin == end)
  {
    throw MustGather("there is too little fluid to share out");
  }
  if (last - first == 1)
  {
    return;
  }
  const int middle = (first + last) / 2;
  Plane& plane = this->Planes[middle];
  const auto along = [](int axis)
  { return [axis](const Place& a, const Place& b) { return a[axis] < b[axis]; }; };
  double longest = 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto [low, high] = std::minmax_element(begin, end, along(axis));
    if (const double length = (*high)[axis] - (*low)[axis]; length > longest)
    {
      longest = length;
      plane.Axis = axis;
    }
  }
  const auto median = begin + (end - begin) * (middle - first) / (last - first);
  std::nth_element(begin, median, end, along(plane.Axis));
  plane.Position = (*median)[plane.Axis];
  const auto split =
      std::partition(begin, end, [&](const Place& x) { return x[plane.Axis] < plane.Position; });
  this->Bisect(begin, split, first, middle);
  this->Bisect(split, end, middle, last);
}

int Cuts::Owner(const Place& place) const
{
  int first = 0, last = static_cast<int>(this->Planes.size());
  while (last - first > 1)
  {
    const int middle = (first + last) / 2;
    (place[this->Planes[middle].Axis] < this->Planes[middle].Position ? last : first) = middle;
  }
  return first;
}

Bounds Cuts::BoxOf(int rank) const
{
  Bounds box{{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, HUGE_VAL, HUGE_VAL}};
  int first = 0, last = static_cast<int>(this->Planes.size());
  while (last - first > 1)
  {
    const int middle = (first + last) / 2;
    (rank < middle ? box.High : box.Low)[this->Planes[middle].Axis] = this->Planes[middle].Position;
    (rank < middle ? last : first) = middle;
  }
  return box;
}

std::string Cuts::Describe() const
{
  std::string text;
  for (const Plane& plane : this->Planes)
  {
    text += Text(std::hexfloat, plane.Axis, ' ', plane.Position, ' ');
  }
  return text;
}

uint64_t HashCells(vtkDataObject* piece)
{
  if (IsOneGrid(piece))
  {
    return 0;
  }
  const Input input(piece);
  uint64_t hash = 0;
  const auto mix = [&](vtkIdType value) { hash = (hash ^ static_cast<uint64_t>(value)) * 0x100000001b3 + 1; };
  for (vtkDataSet* leaf : input.Leaves())
  {
    mix(leaf->GetNumberOfPoints());
    mix(leaf->GetNumberOfCells());
  }
  ForEachCell(input, [&](vtkIdType, vtkIdList& points) { std::for_each(points.begin(), points.end(), mix); });
  return hash;
}

std::unique_ptr<Partition> Partition::Create(Ranks& ranks, vtkDataObject* piece, sve_location location,
                                             const std::vector<uint8_t>& fluid)
{
  if (IsOneGrid(piece))
  {
    return PartitionGrid(ranks, piece, location, fluid);
  }
  const Input input(piece);
  if (std::any_of(input.Leaves().begin(), input.Leaves().end(),
                  [](vtkDataSet* leaf) { return leaf->IsA("vtkImageData"); }))
  {
    throw MustGather("it is a collection of images, and not one image");
  }
  return PartitionCells(ranks, piece, location, fluid);
}

} // namespace sve
