// Feed every frame, get a patch id for each boundary face.
#ifndef sveOpenings_h
#define sveOpenings_h

#include "Common/Context.h"

#include <sve/openings.h>

#include <vector>

namespace sve
{

struct Patches
{
  std::vector<int> Ids; ///< For each boundary face: SVE_WALL, SVE_INLET, SVE_OUTLET, ...
  int Count = 0;        ///< Of openings.

  std::vector<int64_t> Faces(int id) const
  {
    std::vector<int64_t> faces;
    for (size_t face = 0; face < this->Ids.size(); ++face)
    {
      if (this->Ids[face] == id)
      {
        faces.push_back(static_cast<int64_t>(face));
      }
    }
    return faces;
  }
};

/** The context and the mesh must outlive it. */
class OpeningFinder
{
public:
  OpeningFinder(const Context& context, const sve_mesh* mesh, sve_location location)
      : Library(context), FaceCount(sve_mesh_boundary_face_count(mesh)),
        Openings(context.Create<OpeningsPtr>(sve_openings_create, mesh, location))
  {
  }

  void AddFrame(const double* velocity)
  {
    this->Library.Call(sve_openings_add_frame, this->Openings.get(), velocity);
  }

  Patches Find(const sve_patch_options& options = {}) const
  {
    Patches patches{std::vector<int>(this->FaceCount)};
    this->Library.Call(sve_openings_label, this->Openings.get(), &options, patches.Ids.data(),
                       &patches.Count);
    return patches;
  }

private:
  using OpeningsPtr = Handle<sve_openings, sve_openings_destroy>;

  const Context& Library;
  int64_t FaceCount;
  OpeningsPtr Openings;
};

} // namespace sve

#endif
