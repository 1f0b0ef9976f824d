#ifndef vtkSVEFlowFilter_h
#define vtkSVEFlowFilter_h

#include "vtkSVEFilter.h"

struct sve_series;

namespace sve
{
class Job;
class Upstream;
} // namespace sve

/** The base of the filters that take velocity over time on their first port. It feeds their sve_series. */
class VTKSVEFILTERS_EXPORT vtkSVEFlowFilter : public vtkSVEFilter
{
public:
  vtkTypeMacro(vtkSVEFlowFilter, vtkSVEFilter);

  /** Indices for SetInputArrayToProcess(). The name "None" chooses no array. */
  enum InputArrays
  {
    VELOCITY = 0,
    MASK,
    VISCOSITY,
    BODY_FORCE,
    REYNOLDS_STRESS,
    FIRST_SUBCLASS_ARRAY
  };

  sveSettingMacro(MaskThreshold, double);
  sveSettingMacro(InvertMask, bool);

  sveSettingMacro(LengthUnit, int);   ///< m, cm, mm, um.
  sveSettingMacro(VelocityUnit, int); ///< m/s, cm/s, mm/s.
  sveSettingMacro(TimeUnit, int);     ///< s, ms.
  sveSettingMacro(PressureUnit, int); ///< Pa, kPa, mmHg.

  sveSettingMacro(Preset, int); ///< None, Blood.
  sveSettingMacro(Density, double);
  sveSettingMacro(ViscosityModel, int); ///< Newtonian, Array, Carreau-Yasuda, Power Law, Casson.
  sveSettingMacro(Viscosity, double);
  sveSettingMacro(ZeroShearViscosity, double);
  sveSettingMacro(InfiniteShearViscosity, double);
  sveSettingMacro(RelaxationTime, double);
  sveSettingMacro(YasudaExponent, double);
  sveSettingMacro(CarreauIndex, double);
  sveSettingMacro(PowerLawConsistency, double);
  sveSettingMacro(PowerLawIndex, double);
  sveSettingMacro(CassonViscosity, double);
  sveSettingMacro(YieldStress, double);
  sveSettingMacro(MinimumShearRate, double);

  sveSettingMacro(TimeScheme, int); ///< Central, Central 4, BDF1, BDF2, BDF2 Midpoint, Steady.
  sveSettingMacro(TimeStep, double);
  sveSettingMacro(Periodic, bool);

  sveVectorSettingMacro(Gravity, double);
  sveVectorSettingMacro(VoxelSize, double);
  sveSettingMacro(Denoise, int); ///< Automatic, Off.
  sveSettingMacro(WindowSize, double);

  /** Whether properties that are not set take the values that an estimator upstream has recorded. */
  sveSettingMacro(UseRecordedSettings, bool);

  /** Memory for recent frames and results, in MiB. */
  sveSettingMacro(CacheSize, int);

  /** How often this filter has set up and factored a system. */
  int GetNumberOfFactorizations() const;
  /** How many frames it has solved, noisy copies included. */
  int GetNumberOfSolves() const;

protected:
  vtkSVEFlowFilter();
  ~vtkSVEFlowFilter() override;

  /** Fills the output, or throws. */
  virtual void Execute(const sve::Job& job, vtkDataObject* output) = 0;

  /** For the constructor: the output sums up all frames, and has no time steps of its own. */
  void SetOutputTimeless() { this->Timeless = true; }
  /** Forgets all that a distributed series has kept. */
  void Undistribute();

  /** A second input is optional. */
  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  void CheckFileNumbers(const sve::Upstream& upstream);

  std::string CheckedFiles; ///< The stamp of the input that it last saw.
  bool Timeless = false;
  sve_series* Series = nullptr;
};

#endif
