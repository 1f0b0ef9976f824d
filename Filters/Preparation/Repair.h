// Repairs of gridded velocity, with a record of what was done to each vector.
#ifndef sveRepair_h
#define sveRepair_h

#include "Common/Context.h"

#include <sve/lattice.h>

#include <vtkSmartPointer.h>
#include <vtkUnsignedCharArray.h>

#include <vector>

namespace sve
{

constexpr const char* VectorStatusName = "VectorStatus";

struct Repairs
{
  const double* AliasingVENC = nullptr; ///< Null: no unwrapping.
  bool MedianTest = false;
  double MedianThreshold = 2, MedianNoise = 0;
  int LargestHole = 0;
  const double* DropoutAxes = nullptr; ///< As for sve_lattice_mend_dropouts(). Null: dropouts stay.
};

/** Repairs three components for each sample in place, and gives the array VectorStatus. Marks that an
 * earlier repair has left in `earlier`, which may be null, are kept. */
vtkSmartPointer<vtkUnsignedCharArray> Repair(const Context& context, const sve_lattice& lattice,
                                             const Repairs& repairs, std::vector<double>& velocity,
                                             vtkDataArray* earlier = nullptr);

} // namespace sve

#endif
