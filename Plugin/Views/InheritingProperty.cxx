#include <vtkPython.h> // Python's header must come first.

#include "vtkSMSVEDoubleVectorProperty.h"
#include "vtkSMSVEIntVectorProperty.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSMSVEDoubleVectorProperty);
vtkStandardNewMacro(vtkSMSVEIntVectorProperty);

bool sve::IsScriptRunning()
{
  if (!Py_IsInitialized()) {
    return false;
  }
  const vtkPythonScopeGilEnsurer lock(true);
  return PyEval_GetFrame() != nullptr;
}
