#include "Pipeline/Job.h"

#include "Convert/Leaves.h"

#include <vtkDataObject.h>

namespace sve
{
sve_status ReadFrame(sve_context* context, void* upstream, int64_t index, sve_data* frame)
{
  try
  {
    *frame = ToData(static_cast<Upstream*>(upstream)->Read(index));
    return SVE_OK;
  }
  catch (const Unsupported& reason)
  {
    return sve_context_fail(context, SVE_ERR_UNSUPPORTED, reason.what());
  }
  catch (...)
  {
    return sve_context_fail(context, SVE_ERR_INPUT, DescribeException().c_str());
  }
}

sve_source SourceOf(Upstream& upstream)
{
  return {static_cast<int64_t>(upstream.Times().size()), upstream.Times().data(), &upstream, ReadFrame,
          std::hash<std::string>()(upstream.Stamp())};
}

Job::Job(const Context& context, sve_series* series, const sve_settings* settings, Upstream& upstream,
         vtkInformationVector** inputs, int ports)
    : Library(context), Series(series), Frame(upstream.Current()),
      Distributed(upstream.GetPartition() != nullptr), Current(ShallowCopyOf(upstream.Read(this->Frame))),
      Piece(this->Distributed ? ShallowCopyOf(vtkDataObject::GetData(inputs[0])) : this->Current),
      SecondInput(ports > 1 ? vtkDataObject::GetData(inputs[1]) : nullptr)
{
  const sve_source source = SourceOf(upstream);
  context.Call(sve_series_distribute, series, upstream.GetPartition());
  context.Call(sve_series_update, series, &source, settings, this->Frame);
}

const sve_data* Job::Second() const
{
  return this->SecondInput ? &this->Converted.emplace(ToData(this->SecondInput)) : nullptr;
}

} // namespace sve
