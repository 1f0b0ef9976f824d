// Ownership of libsve's objects, and its status codes as exceptions.
#ifndef sveContext_h
#define sveContext_h

#include "Common/Error.h"

#include <sve/context.h>

#include <memory>
#include <new>

namespace sve
{

template <typename T, void (*Destroy)(T*)>
struct Destroyer
{
  void operator()(T* object) const { Destroy(object); }
};

template <typename T, void (*Destroy)(T*)>
using Handle = std::unique_ptr<T, Destroyer<T, Destroy>>;

/** Converts to sve_context*: context.Check(sve_settings_check(context, settings)). */
class Context
{
public:
  Context()
  {
    sve_context* created = nullptr;
    if (sve_context_create(&created) != SVE_OK)
    {
      throw std::bad_alloc();
    }
    this->Owned.reset(created);
  }

  operator sve_context*() const { return this->Owned.get(); }

  /** Throws the library's message unless `status` is SVE_OK. */
  void Check(sve_status status) const
  {
    if (status == SVE_ERR_CANCELLED)
    {
      throw Cancelled();
    }
    if (status == SVE_ERR_UNSUPPORTED)
    {
      throw Unsupported(sve_context_message(*this));
    }
    if (status != SVE_OK)
    {
      const char* message = sve_context_message(*this);
      throw Error(*message ? message : sve_status_string(status));
    }
  }

  /** Calls a function whose first argument is the context. */
  template <typename Function, typename... Arguments>
  void Call(Function function, Arguments... arguments) const
  {
    this->Check(function(*this, arguments...));
  }

  /** Calls one whose last argument takes a new object. */
  template <typename Pointer, typename Function, typename... Arguments>
  Pointer Create(Function function, Arguments... arguments) const
  {
    typename Pointer::pointer created = nullptr;
    this->Call(function, arguments..., &created);
    return Pointer(created);
  }

private:
  Handle<sve_context, sve_context_destroy> Owned;
};

} // namespace sve

#endif
