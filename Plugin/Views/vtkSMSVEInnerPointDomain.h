#ifndef vtkSMSVEInnerPointDomain_h
#define vtkSMSVEInnerPointDomain_h

#include "vtkSVEViewsModule.h"

#include <vtkSMBoundsDomain.h>

/** The domain of a point that starts in the middle of the input's bounds in y and z, and in x at the part of
 * them that the XML attribute `along` gives. For six numbers: those bounds, less that part on each side. */
class VTKSVEVIEWS_EXPORT vtkSMSVEInnerPointDomain : public vtkSMBoundsDomain
{
public:
  static vtkSMSVEInnerPointDomain *New();
  vtkTypeMacro(vtkSMSVEInnerPointDomain, vtkSMBoundsDomain);

  int SetDefaultValues(vtkSMProperty *property, bool unchecked) override;

protected:
  vtkSMSVEInnerPointDomain() = default;
  ~vtkSMSVEInnerPointDomain() override = default;

  int ReadXMLAttributes(vtkSMProperty *property, vtkPVXMLElement *element) override;

private:
  vtkSMSVEInnerPointDomain(const vtkSMSVEInnerPointDomain &) = delete;
  void operator=(const vtkSMSVEInnerPointDomain &) = delete;

  double Along = 0.5;
};

#endif
