#ifndef vtkSVEFilter_h
#define vtkSVEFilter_h

#include "vtkSVEFiltersModule.h"

#include <vtkPassInputTypeAlgorithm.h>

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>

class vtkImageData;

namespace sve
{
class Context;
class Execution;
class Feed;
} // namespace sve

/**
 * The base of every filter, source and reader of the plugin.
 *
 * A subclass fails by throwing sve::Error from any request. The text goes to vtkErrorMacro and the outputs
 * are emptied. Composite inputs arrive whole. So do distributed ones: unless a subclass implements
 * RequestDistributedData(), its RequestData() runs on the first rank alone, with the data of all.
 */
class VTKSVEFILTERS_EXPORT vtkSVEFilter : public vtkPassInputTypeAlgorithm
{
public:
  vtkTypeMacro(vtkSVEFilter, vtkPassInputTypeAlgorithm);

  vtkTypeBool ProcessRequest(vtkInformation* request, vtkInformationVector** inputs,
                             vtkInformationVector* outputs) override;

  /** Stops all ranks if the pipeline upstream fails on any, so that none waits for it here. */
  int ModifyRequest(vtkInformation* request, int when) override;

  /** Why the latest request failed; empty if it did not. */
  const char* GetErrorMessage() const { return this->ErrorMessage.c_str(); }

protected:
  vtkSVEFilter();
  ~vtkSVEFilter() override;

  /** For the constructor: a class name such as "vtkTable". Without it an output has the input's type. */
  void SetOutputType(const char* className, int port = 0) { this->OutputTypes[port] = className; }

  /** Its progress goes to the progress bar, and Abort cancels its calls. */
  const sve::Context& GetContext();
  /** Moves the progress bar, and throws if the user has pressed Abort. */
  void ReportProgress(const char* stage, double fraction);
  /** Warns once for each topic, until the filter or something upstream changes. */
  void WarnOnce(const std::string& topic, const std::string& text);

  /** RequestData() on every rank, in a parallel run. It may throw sve::MustGather, as this one does. */
  virtual void RequestDistributedData(sve::Execution& execution, vtkInformationVector** inputs,
                                      vtkInformationVector* outputs);
  /** During a parallel execution, what brings the first input's frames; otherwise null. */
  sve::Feed* GetFeed() const { return this->Feed; }
  /** An input's data, in RequestData(); null if the port is not connected. */
  vtkDataObject* GetWholeInput(int port) const;
  /** For RequestInformation(): updates the inputs, and has `shape` set an image's structure from them. */
  void PlanImage(vtkInformationVector** inputs, vtkImageData* image,
                 const std::function<void(vtkInformationVector**)>& shape);

  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector** inputs,
                        vtkInformationVector* outputs) override;
  /** Asks for whole images, also if only a part is wanted downstream: a cut would act as a wall. */
  int RequestUpdateExtent(vtkInformation* request, vtkInformationVector** inputs,
                          vtkInformationVector* outputs) override;

private:
  vtkSVEFilter(const vtkSVEFilter&) = delete;
  void operator=(const vtkSVEFilter&) = delete;

  bool ShowProgress(const char* stage, double fraction);
  vtkTypeBool Dispatch(vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs);
  void ExecuteOnRanks(vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs);

  sve::Feed* Feed = nullptr;
  vtkInformationVector** WholeInputs = nullptr;
  std::string GatherReason; ///< It holds until the pipeline changes from GatherTime.
  vtkMTimeType GatherTime = 0;
  bool OnRanks = false; ///< Whether there are inputs, and each rank is asked for its own piece.
  std::unique_ptr<sve::Context> Context;
  std::map<int, std::string> OutputTypes;
  std::set<std::string> WarnedTopics;
  vtkMTimeType WarnedTime = 0;
  std::string ErrorMessage;
};

#endif
