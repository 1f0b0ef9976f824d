// What the user says about the data and the fluid. Members have the names of the filters' properties.
#ifndef sveSettings_h
#define sveSettings_h

#include <array>
#include <string>

class vtkDataObject;

namespace sve
{

struct ArrayChoice
{
  std::string Name; ///< Empty if none is chosen.
  bool OnCells = false;

  explicit operator bool() const { return !this->Name.empty(); }
  bool operator==(const ArrayChoice& other) const
  {
    return this->Name == other.Name && (this->Name.empty() || this->OnCells == other.OnCells);
  }
};

/** A choice is its place in the panel's list, and has the value of libsve's enum where there is one. */
struct Settings
{
  ArrayChoice Velocity; ///< For a set of scalars, their names with commas between.
  ArrayChoice Mask;
  double MaskThreshold = 0.5;
  bool InvertMask = false;

  int LengthUnit = 0;
  int VelocityUnit = 0;
  int TimeUnit = 0;
  int PressureUnit = 0;

  double Density = 1000;
  int ViscosityModel = 0;
  double Viscosity = 0.001;
  ArrayChoice ViscosityArray;
  double ZeroShearViscosity = 0.056;
  double InfiniteShearViscosity = 0.00345;
  double RelaxationTime = 1.902;
  double YasudaExponent = 1.25;
  double CarreauIndex = 0.22;
  double PowerLawConsistency = 0.017;
  double PowerLawIndex = 0.708;
  double CassonViscosity = 0.00345;
  double YieldStress = 0.005;
  double MinimumShearRate = 0.01;

  int TimeScheme = 0;
  double TimeStep = 0;
  bool Periodic = false;

  ArrayChoice BodyForce;
  std::array<double, 3> Gravity{};
  ArrayChoice ReynoldsStress;
  std::array<double, 3> VoxelSize{};
  double ProjectionLength = 0; ///< The length in the projection's norm; 0 takes it from the geometry.

  /** The size of each of the user's units in SI. */
  double LengthFactor() const;
  double VelocityFactor() const;
  double TimeFactor() const;
  double PressureFactor() const;

  bool Projects() const { return this->VoxelSize != std::array<double, 3>{}; }

  /** Throws if a value is out of range. The fluid is checked where it is used. */
  void Check() const;
  /** Writes a field array "SVE_<property>" for each setting, on `output` and its leaves. */
  void Record(vtkDataObject* output) const;
  /** Settings that are at their default take the value recorded in `input`, if there is one. */
  void Inherit(vtkDataObject* input);
  /** The names of the settings that Inherit() would change, of those that make the pressure right or wrong.
   */
  std::string IgnoredRecord(vtkDataObject* input) const;
};

} // namespace sve

#endif
