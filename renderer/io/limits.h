#pragma once

#include <cstddef>
#include "renderer/io/input_error.h"

namespace cevian {

// What Cevian takes, with room above real use. docs/formats.md lists these.

inline constexpr int kLongestImageSide = 65536, kMostPixels = 1 << 28;
inline constexpr size_t kMostImageSamples = size_t{1} << 31;
inline constexpr int kLongestVolumeSide = 4096;
inline constexpr size_t kMostFaces = 100'000'000, kMostVertices = 3 * kMostFaces;
/// YAML, JSON and XML may nest this deeply, which keeps their recursive readers within the stack.
inline constexpr size_t kDeepestNesting = 100;
inline constexpr size_t kMostAliasedValues = 1'000'000;
/// A small glTF file can place its meshes very often. These limit the copies, and the triangles
/// that they add to those which the file stores.
inline constexpr size_t kMostInstances = 1'000'000, kMostCopiedTriangles = 20'000'000;
/// A drawing can repeat its shapes too, through <use>, markers, masks and clip paths. These limit
/// how deeply such links nest, and the elements with all their copies.
inline constexpr size_t kDeepestLinks = 32, kMostDrawnElements = 1'000'000;
/// ICU counts bytes in 31 bits, and one byte can become three.
inline constexpr size_t kMostBytesToConvert = 700'000'000;

/// Throws InputError if there are more `things` than `most`.
inline void requireAtMost(double count, size_t most, std::string_view things,
                          const Location& where) {
  if (count <= double(most)) return;
  throw InputError(where, "there are too many " + std::string(things) + "; the limit is " +
                              std::to_string(most));
}

/// Throws InputError if `what` needs more bytes than the machine, the process's limits or its
/// container allow.
void requireMemory(double bytes, std::string_view what, const Location& where);

}  // namespace cevian
