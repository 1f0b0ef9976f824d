#ifndef vtkSVEStokesEstimator_h
#define vtkSVEStokesEstimator_h

#include "vtkSVEEstimator.h"

/** Pressure from a Stokes problem with Taylor-Hood elements (STE). */
class VTKSVEFILTERS_EXPORT vtkSVEStokesEstimator : public vtkSVEEstimator
{
public:
  static vtkSVEStokesEstimator* New();
  vtkTypeMacro(vtkSVEStokesEstimator, vtkSVEEstimator);

protected:
  vtkSVEStokesEstimator() { this->SetTool("StokesEstimator"); }
};

#endif
