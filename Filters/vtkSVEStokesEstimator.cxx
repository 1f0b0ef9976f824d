#include "vtkSVEStokesEstimator.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEStokesEstimator);
