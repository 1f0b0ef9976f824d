#include "Parallel/Distribution.h"

#include "Common/Context.h"
#include "Convert/Input.h"

#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>

namespace sve
{

Distribution::Distribution()
{
  sve_ranks& ranks = this->Link.ranks;
  LoadBackend(ranks);
  ranks.user_data = this;
  ranks.reduce = [](void* self, bool maximum, int64_t count, double* values)
  { return static_cast<Distribution*>(self)->Group->Reduce(maximum, count, values); };
  ranks.swap =
      [](void* self, const int64_t* sendStart, const char* send, const int64_t* receiveStart, char* receive)
  { return static_cast<Distribution*>(self)->Group->Swap(sendStart, send, receiveStart, receive); };
  this->Link.owners = [](void* self, sve_location location)
  {
    const std::vector<double>& owners = static_cast<Distribution*>(self)->Parts->Owners(location).Values;
    return owners.empty() ? nullptr : owners.data();
  };
}

void Distribution::Begin(Execution& execution, vtkDataObject* piece, vtkMTimeType revision,
                         const sve_settings* settings)
{
  Ranks& ranks = *(this->Group = &execution.GetRanks());
  this->Link.ranks.rank = ranks.Rank();
  this->Link.ranks.size = ranks.Size();
  const uint64_t cells = HashCells(piece);
  if (ranks.Any(!this->Parts || revision != this->Revision || cells != this->Cells))
  {
    sve_location location = SVE_AT_CELLS;
    std::vector<uint8_t> fluid(Input(piece).Count(location));
    std::string failure;
    try
    {
      const Data frame = ToData(piece);
      Data found;
      Context().Call(sve_data_find_fluid, &frame, settings, &found);
      location = found.arrays[0].location;
      const auto* flags = static_cast<const uint8_t*>(found.arrays[0].values);
      fluid.assign(flags, flags + sve_geometry_count(&frame.geometry, location));
    }
    catch (const Error& error)
    {
      failure = error.what(); // This piece may be empty, or hold only blocks that have no velocity.
    }
    if (!ranks.Any(failure.empty()))
    {
      if (fluid.empty())
      {
        ranks.RollCall(); // The ranks that have data know the cause better.
      }
      throw Error(failure);
    }
    this->Parts = Partition::Create(ranks, piece, location, fluid);
    std::string description = this->Parts->GetCuts().Describe();
    for (const double half :
         ranks.Collect({static_cast<double>(cells >> 32), static_cast<double>(static_cast<uint32_t>(cells))}))
    {
      description += Text(' ', static_cast<uint64_t>(half));
    }
    this->Link.key = std::hash<std::string>()(description);
    this->Revision = revision;
    this->Cells = cells;
  }
  execution.GetFeed().Start(
      [this](vtkDataObject* frame) { return this->Parts->Arrange(*this->Group, frame); }, &this->Link);
}

void Distribution::Return(vtkDataObject* results, vtkDataObject* output) const
{
  this->Parts->Return(*this->Group, results, output);
  const Input returned(output);
  for (vtkDataSet* leaf : returned.Leaves())
  {
    for (const sve_location location : {SVE_AT_POINTS, SVE_AT_CELLS})
    {
      Attributes(leaf, location)->SetActiveScalars("RecoveredPressure");
    }
  }
}

} // namespace sve
