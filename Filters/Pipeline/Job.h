// One execution of a flow filter: its series, fed from the pipeline.
#ifndef sveJob_h
#define sveJob_h

#include "Common/Context.h"
#include "Convert/Input.h"
#include "Pipeline/Upstream.h"

#include <sve/series.h>
#include <vtkSmartPointer.h>

class vtkInformationVector;

namespace sve
{

/** The input's frames as the library takes them, and the callback of that source. */
sve_source SourceOf(Upstream& upstream);
sve_status ReadFrame(sve_context* context, void* upstream, int64_t index, sve_data* frame);

class Job
{
public:
  /** Updates the series. */
  Job(const Context& context, sve_series* series, const sve_settings* settings, Upstream& upstream,
      vtkInformationVector** inputs, int ports);

  /** Calls a function of the series whose last argument takes new data. */
  template <typename Function, typename... Arguments>
  Data Derive(Function function, Arguments... arguments) const
  {
    Data result;
    this->Library.Call(function, this->Series, arguments..., &result);
    return result;
  }

  /** The second input as the library takes it; null if there is none. */
  const sve_data* Second() const;

  const Context& Library;
  sve_series* const Series;
  const int64_t Frame; ///< The one that the pipeline asks for.
  const bool Distributed;
  /** Copies of that frame, since the input moves on to others: as the series sees it, and as the first input
   * holds it. They differ only if the series is distributed. */
  const vtkSmartPointer<vtkDataObject> Current, Piece;
  vtkDataObject* const SecondInput;

private:
  mutable std::optional<Data> Converted;
};

} // namespace sve

#endif
