#pragma once

#include <optional>
#include <string>

#include "interp/geometry/repair/solid_options.h"
#include "interp/methods/method.h"

namespace cevian {

/// How curves divide the plane.
enum class Regions {
  kNested,   ///< They make one domain, in which nesting decides which are holes.
  kPainted,  ///< They are painted in order, and each visible region is a domain of its own.
  kFilled,   ///< The same, but a region takes the data of the shape that shows there all round.
};

/// A row of the table of defaults, for one thing that coordinates are used for.
struct Use {
  std::string_view method;
  Shells shells;
};

/// Data inside a mesh, and colours between curves, should look like those on the boundary.
inline constexpr Use kForFields = {kBoundedMeanValue, Shells::kSeparate};
/// Numbers between curves may be heights or positions, which have to swing past their range.
inline constexpr Use kForPlaneNumbers = {kMeanValue, Shells::kTogether};
/// Weights, cages, warps and the shading of n-gons are as in the papers.
inline constexpr Use kForWeights = {kMeanValue, Shells::kTogether};

/// The default tolerance of a picture or a volume is a quarter of one step in 8 bits.
inline constexpr double kImageTolerance = 1e-3;

/// What a user has said about a field. Flags, scene keys and the options of C, C++, Python and
/// Mitsuba only fill this in, so that all of them get the same defaults.
struct FieldDescription {
  std::optional<std::string> method = {};
  std::optional<double> tolerance = {}, beta = {};
  double timeLimit = kDefaultTimeLimit;
  std::optional<Shells> shells = {};
  std::optional<Nested> nested = {};
  double weld = kDefaultWeld;
  std::optional<Regions> regions = {};
  std::optional<size_t> maxVertices = {};

  /// A picture has a tolerance by default, and needs a value also where a method has none.
  MethodOptions methodOptions(Use use, bool isForPictures) const {
    return {.method = method.value_or(std::string(use.method)),
            .tolerance = tolerance.value_or(isForPictures ? kImageTolerance : 0),
            .beta = beta,
            .extendsOutside = isForPictures,
            .timeLimit = timeLimit};
  }

  /// `isWindingMeant` if the mesh's format promises that faces wind anticlockwise from outside.
  SolidOptions solidOptions(Use use, bool isWindingMeant = false) const {
    return {shells.value_or(use.shells),
            nested.value_or(isWindingMeant ? Nested::kByWinding : Nested::kCavity), weld};
  }
};

}  // namespace cevian
