#ifndef vtkSMSVEDoubleVectorProperty_h
#define vtkSMSVEDoubleVectorProperty_h

#include "InheritingProperty.h"
#include "vtkSVEViewsModule.h"

#include <vtkSMDoubleVectorProperty.h>

class VTKSVEVIEWS_EXPORT vtkSMSVEDoubleVectorProperty
#ifdef __VTK_WRAP__ // The wrappers cannot see through a template.
    : public vtkSMDoubleVectorProperty
#else
    : public sve::InheritingProperty<vtkSMDoubleVectorProperty>
#endif
{
public:
  static vtkSMSVEDoubleVectorProperty *New();
  vtkTypeMacro(vtkSMSVEDoubleVectorProperty, vtkSMDoubleVectorProperty);
};

#endif
