// One time step of the user's data, with its velocity and its fluid picked out.
#ifndef sveFrame_h
#define sveFrame_h

#include "Domain/Input.h"
#include "Flow/Settings.h"

#include <vtkDataObject.h>
#include <vtkSmartPointer.h>

namespace sve
{
class Distribution;

struct Frame
{
  /** `settings.Velocity` is what FindVelocity() gave. Collective, if there is a `distribution`. */
  Frame(vtkDataObject* data, const Settings& settings, const Distribution* distribution = nullptr);
  size_t Bytes() const;

  vtkSmartPointer<vtkDataObject> Data; ///< A shallow copy, for reading.
  Field Velocity;                      ///< In the user's unit; NaN outside the fluid.
  std::vector<uint8_t> Fluid;          ///< For each entry of Velocity.
  Field Fraction;                      ///< The fluid's share by a fractional mask; else no values.
  /** What the Domain is built from: Data, with the cells blanked that a mask on cells leaves out. */
  vtkSmartPointer<vtkDataObject> Shape;
  uint64_t Fingerprint = 0; ///< Frames that agree in it have the same Domain.
};

} // namespace sve

#endif
