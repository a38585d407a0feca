#pragma once

#include <functional>
#include <optional>

#include "interp/geometry/triangle_search.h"
#include "interp/methods/harmonic/double_layer.h"
#include "interp/methods/method.h"

namespace cevian {

/// What a double layer's potential should be at inset places of the surface, which have these
/// points just under them. It gives a row for each, in units of the data's range.
using SurfaceTarget =
    std::function<Table(const SurfacePanels& surface, std::span<const SurfacePanels::Place> places,
                        const Table& points)>;

/// What refinement may spend.
struct Effort {
  size_t nodes;  ///< On top of the mesh's own.
  double work;   ///< Panels times products with the tree. The first solution is found in any case.
};

/// The density whose potential meets a target on the surface, and the panels that this took.
class Density {
 public:
  /// Edges are split until the error is within `aim`, or until the effort is spent.
  Density(const ClosedMesh& mesh, SurfacePanels panels, SurfaceTarget target, double aim,
          Effort effort);
  Density(const Density&) = delete;
  Density& operator=(const Density&) = delete;

  const SurfacePanels& surface() const { return surface_; }
  const Cavities& cavities() const { return cavities_; }
  const DoubleLayer& layer() const { return *layer_; }
  const Table& atNodes() const { return density_; }
  /// The tolerance that the layer's tree needs.
  double treeTolerance() const;

  /// Where the surface passes through itself, some nodes lie within the solid and have no data to
  /// meet. The density at each is the mean of its neighbours', which this lists, times
  /// kBuriedDecay. Without that, a shell that is buried as a whole would have no solution.
  static constexpr double kBuriedDecay = 0.999;
  struct Buried {
    uint32_t node;
    std::vector<uint32_t> neighbors;
  };
  const std::vector<Buried>& buried() const { return buried_; }

  /// The target less the potential, at places that are inset already. It is 0 where they are
  /// buried.
  DoubleLayer::Potentials misfitAt(std::span<const SurfacePanels::Place> places) const;
  /// Warns if the estimated error is above `allowed`.
  void warnAbove(double allowed, const MethodOptions& options) const;

 private:
  struct Check {
    SurfacePanels::Edge edge;
    double misfit = 0;
  };

  void solve();
  void findBuried(std::span<const double> windings);
  Table equationsOf(const Table& density, Table potentials) const;
  void check();
  std::vector<SurfacePanels::Edge> edgesToSplit();

  SurfacePanels surface_;
  Cavities cavities_;
  SurfaceTarget target_;
  Effort effort_;
  double aim_, allowedMisfit_, shortestEdge_, unsolved_ = 0;
  Table density_;
  std::optional<DoubleLayer> layer_;
  std::vector<Buried> buried_;
  /// For each triangle of the mesh, whether some of it was found buried. Such a one is split no
  /// further: panels cannot follow the crossing, and finer ones only find wilder densities there.
  std::vector<bool> isCrossed_;
  std::vector<Check> checks_;  ///< Sorted by their edges.
};

/// A point under each of the inset places.
Table pointsUnder(const SurfacePanels& surface, std::span<const SurfacePanels::Place> places);

/// Between the nodes, a potential misses the data a little. That misfit changes within a panel, so
/// it fades within about a panel's width. A point in this skin adds a share of the misfit at its
/// nearest place on the surface, and so meets the data there.
class MisfitSkin {
 public:
  /// It refers to the surface, which is that of the mesh.
  MisfitSkin(const SurfacePanels& surface, const ClosedMesh& mesh);

  /// A buried point lies behind further sheets of a shell that passes through itself.
  enum class Zone { kOutside, kOnSurface, kInSkin, kDeep, kBuried };
  struct Foot {
    Zone zone;
    SurfacePanels::Place place;  ///< The nearest on the surface, unless the point is deep.
    double share;                ///< Of the misfit: from 1 on the surface to 0 under the skin.
  };
  Foot footOf(Vec3 point, double winding) const;

 private:
  const SurfacePanels& surface_;
  TriangleSearch search_;
  std::vector<double> depths_;  ///< At each node.
  double greatestDepth_ = 0, snap_;
};

}  // namespace cevian
