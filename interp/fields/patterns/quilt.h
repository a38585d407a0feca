// Space is filled with patches of a picture, one for each node of a lattice of tetrahedra, which
// are blended so that their contrast stays (Heitz and Neyret 2018). A blend would leave ghosts of
// seeds and chips, so each of those shows either whole or not at all: its centre decides.
#pragma once

#include <cstdint>
#include <optional>

#include "interp/fields/patterns/picture.h"
#include "interp/math/dice.h"

namespace cevian::patterns {

/// What stands out from a picture's usual tones.
class Features {
 public:
  struct Cell {
    float strength = 0;    ///< From 0 to 1.
    int16_t x = 0, y = 0;  ///< The centre of the feature that it belongs to.
  };

  Features() = default;
  /// `details` are the tones less the usual ones. `radius` is that of a typical feature, in cells.
  Features(const Grid<Vec3>& details, double radius);

  Grid<Cell> cells;
  /// How wide regions differ from the usual tones. A sharp seam through that would show as a block.
  Grid<Vec3> shading;
};

/// A unit vector, in any direction alike.
Vec3 randomDirection(Dice& dice);

/// A flat piece of a picture that lies in space, and is drawn out along its normal.
struct QuiltPatch {
  Vec3 origin;
  /// The patch's two axes in space, each as long as it has cells in a unit of length.
  Vec3 first, second;
  Vec2 center, way;  ///< Where the origin is in the picture, and where `first` points there.
  /// In a section, the origin's depth in its part, and the gradient of that.
  double depth = 0;
  Vec3 inwards = {};

  Vec2 placeOf(Vec3 point) const {
    const double a = dot(point - origin, first), b = dot(point - origin, second);
    return center + Vec2{way.x * a - way.y * b, way.y * a + way.x * b};
  }
  /// The step in space that makes this one in the picture.
  Vec3 stepFor(Vec2 step) const {
    return (first * dot(way, step) + second * cross(way, step)) / dot(first, first);
  }
};

/// A body-centred cubic lattice, turned so that no usual cut runs along its rows.
class Lattice {
 public:
  using Node = std::array<int64_t, 3>;
  /// The corners of the tetrahedron around a point, and their barycentric weights.
  struct Simplex {
    std::array<Node, 4> nodes;
    std::array<double, 4> weights;
  };

  /// Nodes lie about `spacing` apart, and `stretch` times as far along the unit `axis`.
  Lattice(Vec3 origin, double spacing, Vec3 axis = {0, 0, 1}, double stretch = 1);

  Vec3 coordinatesOf(Vec3 point) const {
    const Vec3 offset = point - origin_;
    return {dot(rows_[0], offset), dot(rows_[1], offset), dot(rows_[2], offset)};
  }
  Vec3 positionOf(const Node& node) const;
  Simplex simplexAround(Vec3 point) const;
  /// By how much the node's weight at a point is ahead of all others. It is negative if it is not.
  double leadOf(const Node& node, Vec3 point) const;

 private:
  Vec3 origin_;
  std::array<Vec3, 3> rows_, columns_;
};

/// Blends the patches around the points of one batch. It is for one thread.
class Quilt {
 public:
  /// Lays the patch of the node at a position. The node seeds the dice, so that it has the same
  /// patch in every batch.
  using LayPatch = std::function<QuiltPatch(Vec3 position, Dice& dice)>;

  /// Without features, the patches only blend.
  Quilt(const Lattice& lattice, const Features* features, LayPatch layPatch)
      : lattice_(lattice), features_(features), layPatch_(std::move(layPatch)) {}

  /// Where a patch has a point, and from 0 to 1 how well it fits there.
  struct Fit {
    Vec2 place;
    double quality = 1;
  };

  /// `locate(patch)` gives the point's Fit, and `detailAt(place)` what the picture has there.
  template <class Locate, class DetailAt>
  Vec3 blend(Vec3 point, const Locate& locate, const DetailAt& detailAt) {
    const Lattice::Simplex simplex = lattice_.simplexAround(point);
    std::array<Vec2, 4> places;
    std::array<double, 4> weights = {};
    std::array<Vec3, 4> shades;
    Blend soft, sharp;
    for (int i = 0; i < 4; ++i) {
      const double own = simplex.weights[i] - kLeastWeight;
      if (!(own > 0)) continue;
      const QuiltPatch& patch = patchOf(simplex.nodes[i]);
      const Fit fit = locate(patch);
      places[i] = fit.place;
      weights[i] = own * own * own * fit.quality;
      if (features_ == nullptr) continue;
      weights[i] *= favourOf(simplex.nodes[i], patch, point, fit);
      soft.add(shades[i] = features_->shading.at(fit.place), own);
    }
    const double faint = kFaintShare * std::ranges::max(weights);
    for (int i = 0; i < 4; ++i) {
      if (weights[i] > faint) sharp.add(detailAt(places[i]) - shades[i], weights[i] - faint);
    }
    return soft.result() + sharp.result();
  }

 private:
  struct Blend {
    void add(Vec3 value, double weight) {
      sum += value * weight;
      squares += weight * weight;
    }
    Vec3 result() const { return squares > 0 ? sum * (1 / std::sqrt(squares)) : Vec3{}; }

    Vec3 sum;
    double squares = 0;
  };

  /// Speed only. A patch whose node has less barycentric weight is not located at all.
  static constexpr double kLeastWeight = 0.1;
  /// Speed only. A patch with less than this share of the strongest one's weight is not read.
  static constexpr double kFaintShare = 0.03;

  const QuiltPatch& patchOf(const Lattice::Node& node);
  /// Far above 1 on a feature that is to show, and far below on one that is not.
  double favourOf(const Lattice::Node& node, const QuiltPatch& patch, Vec3 point,
                  const Fit& fit) const;

  const Lattice& lattice_;
  const Features* features_;
  LayPatch layPatch_;
  /// The latest patches, by the parities of their nodes' coordinates. The corners of one
  /// tetrahedron differ in those, so they never evict each other.
  std::array<std::optional<std::pair<Lattice::Node, QuiltPatch>>, 8> recent_ = {};
};

/// Smooth noise from about -1 to 1 in x and y, with waves of about unit length.
Vec3 wanderAt(Vec3 point);

/// In a true solid, a patch shows as streaks where a cut runs along its normal. A lattice that is
/// so much finer keeps them as short as they are wide.
inline constexpr double kFinerInSolid = 0.25;

/// Lays a patch so that `first` runs along `towards`, as far as a cut with this normal lets it. In
/// a true solid, whose normal is zero, it is turned about that direction at random.
QuiltPatch patchFacing(Vec3 normal, Vec3 origin, Vec3 towards, double cellsPerUnit, Dice& dice);

}  // namespace cevian::patterns
