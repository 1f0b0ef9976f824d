#ifndef vtkSVEFilter_h
#define vtkSVEFilter_h

#include "vtkSVEFiltersModule.h"

#include <vtkNew.h>
#include <vtkPassInputTypeAlgorithm.h>

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

class vtkDoubleArray;
class vtkImageData;
struct sve_settings;

namespace sve
{
class Context;
class Execution;
class Feed;
} // namespace sve

// Typed methods for a row of the table of settings. A new setting needs none: SetSetting() serves.
#define sveSettingMacro(name, type)                                                                          \
  void Set##name(type value)                                                                                 \
  {                                                                                                          \
    this->SetTyped(#name, {static_cast<double>(value)});                                                     \
  }                                                                                                          \
  type Get##name() const                                                                                     \
  {                                                                                                          \
    return static_cast<type>(this->GetSettingNumber(#name));                                                 \
  }
#define sveVectorSettingMacro(name, type)                                                                    \
  void Set##name(type x, type y, type z)                                                                     \
  {                                                                                                          \
    this->SetTyped(#name, {1.0 * x, 1.0 * y, 1.0 * z});                                                      \
  }                                                                                                          \
  void Set##name(const type v[3])                                                                            \
  {                                                                                                          \
    this->Set##name(v[0], v[1], v[2]);                                                                       \
  }                                                                                                          \
  const double* Get##name() const VTK_SIZEHINT(3)                                                            \
  {                                                                                                          \
    return this->GetSettingNumbers(#name);                                                                   \
  }                                                                                                          \
  void Get##name(double& x, double& y, double& z) const                                                      \
  {                                                                                                          \
    x = this->Get##name()[0], y = this->Get##name()[1], z = this->Get##name()[2];                            \
  }                                                                                                          \
  void Get##name(double v[3]) const                                                                          \
  {                                                                                                          \
    this->Get##name(v[0], v[1], v[2]);                                                                       \
  }
#define sveTextSettingMacro(name)                                                                            \
  void Set##name(const char* text)                                                                           \
  {                                                                                                          \
    this->SetSetting(#name, text ? text : "");                                                               \
  }                                                                                                          \
  const char* Get##name() const                                                                              \
  {                                                                                                          \
    return this->GetSettingText(#name);                                                                      \
  }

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

  ///@{
  /** A setting by its name in the manual: as text, such as "mmHg" or "0,0,-9.81", or as numbers. */
  void SetSetting(const char* name, const char* text);
  void SetSetting(const char* name, double value) { this->SetTyped(name, {value}); }
  void SetSetting(const char* name, double x, double y) { this->SetTyped(name, {x, y}); }
  void SetSetting(const char* name, double x, double y, double z) { this->SetTyped(name, {x, y, z}); }
  void SetSettingArray(const char* name, int fieldAssociation, const char* array);
  void AppendToSetting(const char* name, double value);
  /** Back to the default, or to the value that the input records. */
  void UnsetSetting(const char* name);
  double GetSettingNumber(const char* name) const { return *this->GetSettingNumbers(name); }
  const char* GetSettingText(const char* name) const;
  ///@}

  /** For the panels: SetSettingArray() with the arguments of SetInputArrayToProcess(). */
  void SetPanelArray(const char* name, int index, int port, int connection, int association,
                     const char* array);
  /** For the panels: the numbers of the settings that can be inherited, completed from the input's record. */
  vtkDoubleArray* GetSettingsInUse();

  ///@{
  /** 0 is Velocity or SourceMask, 1 Mask, 2 ViscosityArray, 3 BodyForce, 4 ReynoldsStress, and 5 Pressure or
   * Stress. The name "None" chooses no array. */
  using Superclass::SetInputArrayToProcess;
  void SetInputArrayToProcess(int index, int port, int connection, int association,
                              const char* name) override;
  void SetInputArrayToProcess(int index, vtkInformation* info) override;
  ///@}

protected:
  vtkSVEFilter();
  ~vtkSVEFilter() override;

  /** For the constructor: the tool, as the table of settings names it. */
  void SetTool(const char* tool);
  /** As the user gave them: neither checked, nor completed from a record. */
  const sve_settings* GetSettings() const { return this->ToolSettings; }
  const double* GetSettingNumbers(const char* name) const;
  void SetTyped(const char* name, const std::vector<double>& numbers);

  /** For the constructor: a class name such as "vtkTable". Without it an output has the input's type. */
  void SetOutputType(const char* className, int port = 0) { this->OutputTypes[port] = className; }
  /** If the settings replace such an output by a geometry of the library's own, the class for that. */
  virtual const char* OwnOutputClass() const { return nullptr; }

  /** Its progress goes to the progress bar, Abort cancels its calls, and its warnings are shown after each
   * request. */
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

  template <typename Function, typename... Arguments>
  void ChangeSettings(Function function, Arguments... arguments);
  void ShowWarnings();
  bool ShowProgress(const char* stage, double fraction);
  vtkTypeBool Dispatch(vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs);
  void ExecuteOnRanks(vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs);

  sve_settings* ToolSettings = nullptr;
  vtkNew<vtkDoubleArray> InUse;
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
