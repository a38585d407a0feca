#pragma once

#include <optional>
#include <string>
#include <vector>

#include "interp/geometry/repair/solid_options.h"
#include "renderer/core/names.h"

namespace cevian {

/// How the numbers of a file's vertex colours are to be read.
enum class VertexColors { kAuto, kSrgb, kLinear };

inline const Names<Shells> kShellsNames = {{"together", Shells::kTogether},
                                           {"separate", Shells::kSeparate}};
inline const Names<Nested> kNestedNames = {{"cavity", Nested::kCavity}, {"solid", Nested::kSolid}};
inline const Names<VertexColors> kVertexColorsNames = {{"auto", VertexColors::kAuto},
                                                       {"srgb", VertexColors::kSrgb},
                                                       {"linear", VertexColors::kLinear}};

/// What a user has said about how to read a mesh, on the command line or in a scene.
struct MeshChoice {
  std::optional<Shells> shells = {};
  std::optional<Nested> nested = {};
  std::optional<double> weld = {};
  std::optional<VertexColors> vertexColors = {};

  /// This choice, with its gaps filled from `other`.
  MeshChoice over(const MeshChoice& other) const {
    return {shells ? shells : other.shells, nested ? nested : other.nested,
            weld ? weld : other.weld, vertexColors ? vertexColors : other.vertexColors};
  }
  /// Pictures and volumes give each part its own inside, unless the user says otherwise.
  MeshChoice forPictures() const { return over({.shells = Shells::kSeparate}); }

  // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 mistakes the generated comparison with 0.
  friend auto operator<=>(const MeshChoice&, const MeshChoice&) = default;
};

}  // namespace cevian
