#include "Derived/SeriesPatches.h"

#include <vtkMath.h>

#include <algorithm>
#include <tuple>

namespace sve
{
namespace
{
using Centers = std::vector<Domain::Triple>;

/** A mask of its own sees about so many frames, or the work would grow with the square of their number. */
constexpr int64_t FramesForAnotherMask = 8;

Centers CentersOf(const Patches& patches, const Domain& domain)
{
  Centers centers(patches.Count);
  std::vector<double> areas(patches.Count);
  for (size_t f = 0; f < patches.Ids.size(); ++f)
  {
    const int k = patches.Ids[f] - SVE_INLET;
    if (k >= 0)
    {
      const sve_face face = sve_mesh_face(domain.Mesh(), static_cast<int64_t>(f));
      const Domain::Triple x = domain.PositionToWorld(face.center);
      areas[k] += face.area;
      for (int i = 0; i < 3; ++i)
      {
        centers[k][i] += face.area / areas[k] * (x[i] - centers[k][i]);
      }
    }
  }
  return centers;
}

/** Pairs the openings with the known ones, nearest first. Those left over get new ids. */
void Renumber(Patches& patches, const Centers& centers, const Centers& known)
{
  std::vector<std::tuple<double, int, int>> pairs;
  for (int a = 0; a < patches.Count; ++a)
  {
    for (size_t b = 0; b < known.size(); ++b)
    {
      pairs.emplace_back(vtkMath::Distance2BetweenPoints(centers[a].data(), known[b].data()), SVE_INLET + a,
                         SVE_INLET + b);
    }
  }
  std::sort(pairs.begin(), pairs.end());
  std::vector<int> ids(patches.Count + 1, SVE_WALL);
  for (const auto& [distance, from, to] : pairs)
  {
    if (ids[from] == SVE_WALL && std::find(ids.begin(), ids.end(), to) == ids.end())
    {
      ids[from] = to;
    }
  }
  patches.Count = static_cast<int>(known.size());
  std::for_each(ids.begin() + SVE_INLET, ids.end(),
                [&](int& id) { id = id == SVE_WALL ? ++patches.Count : id; });
  std::for_each(patches.Ids.begin(), patches.Ids.end(), [&](int& id) { id = ids[id]; });
}
} // namespace

SeriesPatches::SeriesPatches(const Context& context, Series& series, Labeller labeller)
    : Library(context), Frames(series), Label(std::move(labeller))
{
}

SeriesPatches::Found SeriesPatches::Find(int64_t frame, int64_t stride)
{
  const auto geometry = this->Frames.GetGeometry(frame);
  const Domain& domain = geometry->GetDomain();
  OpeningFinder finder(this->Library, domain.Mesh(), domain.Location());
  for (int64_t i = 0; i < this->Frames.Count(); ++i)
  {
    if (i % stride == 0 || i == frame)
    {
      finder.AddFrame(this->Frames.GetVelocity(i, frame)->data());
    }
  }
  const Patches patches = this->Label ? this->Label(finder, domain) : finder.Find();
  return {this->Frames.GetFrame(frame)->Fingerprint, patches, CentersOf(patches, domain)};
}

const Patches& SeriesPatches::Of(int64_t frame)
{
  if (!this->First)
  {
    this->First = this->Find(0, 1);
  }
  const uint64_t fingerprint = this->Frames.GetFrame(frame)->Fingerprint;
  if (fingerprint == this->First->Fingerprint)
  {
    return this->First->Division;
  }
  if (!this->Latest || fingerprint != this->Latest->Fingerprint)
  {
    this->Latest = this->Find(frame, 1 + this->Frames.Count() / FramesForAnotherMask);
    Renumber(this->Latest->Division, this->Latest->Centers, this->First->Centers);
  }
  return this->Latest->Division;
}

} // namespace sve
