#ifndef vtkSMSVEBoxTableProxy_h
#define vtkSMSVEBoxTableProxy_h

#include "vtkSMSVEDropTableProxy.h"

/** The proxy of a table that is taken over a box. The filter has Bounds, but ParaView's box widget has a
 * corner and lengths: each follows the other. */
class VTKSVEVIEWS_EXPORT vtkSMSVEBoxTableProxy : public vtkSMSVEDropTableProxy
{
public:
  static vtkSMSVEBoxTableProxy *New();
  vtkTypeMacro(vtkSMSVEBoxTableProxy, vtkSMSVEDropTableProxy);

protected:
  vtkSMSVEBoxTableProxy() = default;
  ~vtkSMSVEBoxTableProxy() override = default;

  void SetPropertyModifiedFlag(const char *name, int flag) override;

private:
  vtkSMSVEBoxTableProxy(const vtkSMSVEBoxTableProxy &) = delete;
  void operator=(const vtkSMSVEBoxTableProxy &) = delete;

  bool Following = false;
};

#endif
