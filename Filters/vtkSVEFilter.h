#ifndef vtkSVEFilter_h
#define vtkSVEFilter_h

#include "vtkSVEFiltersModule.h"

#include <vtkPassInputTypeAlgorithm.h>

#include <map>
#include <memory>
#include <set>
#include <string>

namespace sve
{
class Context;
}

/**
 * The base of every filter, source and reader of the plugin.
 *
 * A subclass fails by throwing sve::Error from any request. The text goes to vtkErrorMacro and the outputs
 * are emptied. Composite inputs arrive whole.
 */
class VTKSVEFILTERS_EXPORT vtkSVEFilter : public vtkPassInputTypeAlgorithm
{
public:
  vtkTypeMacro(vtkSVEFilter, vtkPassInputTypeAlgorithm);

  vtkTypeBool ProcessRequest(vtkInformation* request, vtkInformationVector** inputs,
                             vtkInformationVector* outputs) override;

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

  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector** inputs,
                        vtkInformationVector* outputs) override;
  /** Asks for whole images, also if only a part is wanted downstream: a cut would act as a wall. */
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*) override;

private:
  vtkSVEFilter(const vtkSVEFilter&) = delete;
  void operator=(const vtkSVEFilter&) = delete;

  bool ShowProgress(const char* stage, double fraction);

  std::unique_ptr<sve::Context> Context;
  std::map<int, std::string> OutputTypes;
  std::set<std::string> WarnedTopics;
  vtkMTimeType WarnedTime = 0;
  std::string ErrorMessage;
};

#endif
