#ifndef vtkSMSVEDropTableProxy_h
#define vtkSMSVEDropTableProxy_h

#include "vtkSVEViewsModule.h"

#include <vtkSMSourceProxy.h>
#include <vtkSmartPointer.h>

/** The proxy of a filter whose table has a row for each frame. A line chart cannot draw the single row of
 * steady data, so that opens as a spreadsheet, whatever view the XML hints at. */
class VTKSVEVIEWS_EXPORT vtkSMSVEDropTableProxy : public vtkSMSourceProxy
{
public:
  static vtkSMSVEDropTableProxy *New();
  vtkTypeMacro(vtkSMSVEDropTableProxy, vtkSMSourceProxy);

  vtkPVXMLElement *GetHints() override;

protected:
  vtkSMSVEDropTableProxy();
  ~vtkSMSVEDropTableProxy() override;

private:
  vtkSMSVEDropTableProxy(const vtkSMSVEDropTableProxy &) = delete;
  void operator=(const vtkSMSVEDropTableProxy &) = delete;

  vtkSmartPointer<vtkPVXMLElement> HintsOfOneRow;
};

#endif
