#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "interp/math/box.h"

namespace cevian {

/// A host's ray tracer, over the triangles() of a ClosedMesh.
class RayCaster {
 public:
  static constexpr uint32_t kMiss = UINT32_MAX;

  virtual ~RayCaster() = default;

  /// Writes the first triangle that each ray meets, from either side, or kMiss. Single precision is
  /// enough. It is called from many threads.
  virtual void cast(Vec3 origin, std::span<const Vec3> directions,
                    std::span<uint32_t> triangles) const = 0;
};

class ClosedMesh;
class RayCaster;

/// The papers' function, and the same limited to the range of the data.
inline constexpr std::string_view kMeanValue = "mean_value",
                                  kBoundedMeanValue = "bounded_mean_value";
inline constexpr double kDefaultTimeLimit = 300;

/// The names of all coordinate families.
std::vector<std::string> methodNames();

/// What a method is run with. FieldDescription makes these from what a user has said.
struct MethodOptions {
  std::string method{kMeanValue};
  /// Each channel stays within this fraction of its data range of the exact interpolant.
  double tolerance = 0;

  /// If not 0, a field in a mesh keeps a cache of this size. See FieldCache.
  double cacheMegabytes = 0;

  /// For max_entropy_gaussian, whose prior is exp(-β distance²). By default, 8 over the squared
  /// diagonal of the domain's bounds.
  std::optional<double> beta = {};
  /// For positive_mean_value in a concave mesh. The mesh outlives the caster.
  std::function<std::unique_ptr<RayCaster>(const ClosedMesh&)> makeRayCaster = {};

  /// Where a method is not defined, its rows are NaN. With this, they are those of the nearest
  /// point on the boundary instead, with one warning.
  bool extendsOutside = false;
  /// Told of whatever falls short of what was asked for, perhaps on another thread.
  std::function<void(const std::string&)> warn = {};
  /// If set, it is told in place of `warn` when a set-up reaches only this error.
  std::function<void(double error, const std::string&)> fallsShort = {};

  /// A method throws CostError if it expects to need more than `timeLimit` seconds of one core for
  /// its set-up and `expectedPoints`. 0 is no limit.
  double timeLimit = kDefaultTimeLimit;
  size_t expectedPoints = 0;
  /// If set, it tells whether any point will lie in a box. A solid's other parts get no field.
  std::function<bool(const Box3&)> isAskedIn = {};
  /// For one of several parts of a solid, how many share the effort that a method may spend.
  size_t partCount = 1;
};

/// The method cannot do what it is asked for. The message names one that can.
class MethodError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

class CostError : public MethodError {
 public:
  using MethodError::MethodError;
};

}  // namespace cevian
