#include "vtkSVEStressVelocityEstimator.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEStressVelocityEstimator);
