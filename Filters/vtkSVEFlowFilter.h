#ifndef vtkSVEFlowFilter_h
#define vtkSVEFlowFilter_h

#include "Flow/Settings.h"
#include "vtkSVEFilter.h"

namespace sve
{
class Series;
}

#define sveGivenMacro(name, type)                                                                            \
  void Set##name(type value)                                                                                 \
  {                                                                                                          \
    this->Change(this->Given.name, value);                                                                   \
  }                                                                                                          \
  type Get##name() const                                                                                     \
  {                                                                                                          \
    return this->Given.name;                                                                                 \
  }

/**
 * The base of the filters that take velocity data on their first port: its arrays, mask, units, fluid and
 * frames. Plugin/xml/Base.xml describes the properties.
 *
 * A subclass implements Execute(), and asks the sve::Series there for whichever frames it needs.
 */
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

  sveGivenMacro(MaskThreshold, double);
  sveGivenMacro(InvertMask, bool);

  sveGivenMacro(LengthUnit, int);   ///< m, cm, mm, um.
  sveGivenMacro(VelocityUnit, int); ///< m/s, cm/s, mm/s.
  sveGivenMacro(TimeUnit, int);     ///< s, ms.
  sveGivenMacro(PressureUnit, int); ///< Pa, kPa, mmHg.

  sveGivenMacro(Density, double);
  sveGivenMacro(ViscosityModel, int); ///< Newtonian, Array, Carreau-Yasuda, Power Law, Casson.
  sveGivenMacro(Viscosity, double);
  sveGivenMacro(ZeroShearViscosity, double);
  sveGivenMacro(InfiniteShearViscosity, double);
  sveGivenMacro(RelaxationTime, double);
  sveGivenMacro(YasudaExponent, double);
  sveGivenMacro(CarreauIndex, double);
  sveGivenMacro(PowerLawConsistency, double);
  sveGivenMacro(PowerLawIndex, double);
  sveGivenMacro(CassonViscosity, double);
  sveGivenMacro(YieldStress, double);
  sveGivenMacro(MinimumShearRate, double);

  sveGivenMacro(TimeScheme, int); ///< Central, Central 4, BDF1, BDF2, BDF2 Midpoint, Steady.
  sveGivenMacro(TimeStep, double);
  sveGivenMacro(Periodic, bool);

  void SetGravity(double x, double y, double z) { this->Change(this->Given.Gravity, {x, y, z}); }
  void SetVoxelSize(double x, double y, double z) { this->Change(this->Given.VoxelSize, {x, y, z}); }

  /** Whether properties at their default take the values that an estimator upstream has recorded. */
  vtkSetMacro(UseRecordedSettings, bool);
  vtkGetMacro(UseRecordedSettings, bool);

  /** Memory for recent frames and results, in MiB. */
  vtkSetMacro(CacheSize, int);
  vtkGetMacro(CacheSize, int);

protected:
  vtkSVEFlowFilter();
  ~vtkSVEFlowFilter() override;

  /** Fills the outputs, or throws. The pipeline's first input is the current frame only until `series`
   * is asked for another. */
  virtual void Execute(sve::Series& series, vtkInformationVector** inputs, vtkInformationVector* outputs) = 0;

  /** For the constructor: this output sums up all frames, and has no time steps of its own. */
  void SetOutputTimeless(int port = 0) { this->TimelessPorts.insert(port); }
  /** What SetInputArrayToProcess() chose. */
  sve::ArrayChoice GetArrayChoice(int index);
  size_t GetCacheBytes() const;
  /** The properties, completed from the input. */
  sve::Settings ResolveSettings(vtkDataObject* input);
  bool Projects() const { return this->Given.Projects(); }
  void ForgetFrames();
  /** Settings::ProjectionLength. */
  virtual double GetProjectionLength() const { return 0; }

  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

  bool UseRecordedSettings = true;

private:
  vtkSVEFlowFilter(const vtkSVEFlowFilter&) = delete;
  void operator=(const vtkSVEFlowFilter&) = delete;

  template <typename T>
  void Change(T& setting, const T& value)
  {
    if (setting != value)
    {
      setting = value;
      this->Modified();
    }
  }

  sve::Settings Given;
  int CacheSize = 512;
  std::set<int> TimelessPorts;
  std::unique_ptr<sve::Series> Frames;
};

#undef sveGivenMacro

#endif
