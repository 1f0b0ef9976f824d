#include "vtkSVEPressurePoissonEstimator.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEPressurePoissonEstimator);
