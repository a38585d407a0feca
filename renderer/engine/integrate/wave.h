// This folder holds the integrator, which follows paths and gathers their light.
#pragma once

#include "renderer/engine/integrate/lighting.h"

namespace cevian {

struct PixelSum {
  Color radiance;
  double cover = 0;  ///< 1 for each sample that meets a surface, and less for a medium alone.

  void operator+=(const PixelSum& other) {
    radiance += other.radiance;
    cover += other.cover;
  }
};

/// Follows many paths together. Those that meet surfaces of one kind, after as many bounces, join a
/// batch, which is lit and scattered in vector lanes as soon as it is full. Those that meet a field
/// first wait for all others, so that it is evaluated in larger batches still.
class Wave {
 public:
  /// Speed only. Run it after so many paths. A field is quicker for a large batch, until its hits
  /// no longer fit into the cache.
  static constexpr int kPaths = 4096;

  explicit Wave(const Scene& scene);

  /// Starts a path through the pixel with this top left corner.
  void add(Vec2 corner, const Sampler& sampler, PixelSum& pixel);
  /// Follows all added paths to their ends, and adds their light to their pixels.
  void run();

 private:
  /// What a path carries from one surface to the next.
  struct Path {
    PixelSum* pixel = nullptr;
    /// A bit for each object, modulo 64, that the ray is inside. Unlike normals, it cannot be
    /// wrong about a mesh that is inside out.
    uint64_t inside = 0;
    /// The chance that it was among the branches of a path that split.
    double branchChance = 1;
    Color throughput = grey(1);
    Sampler sampler = {};
    int bounces = 0;
    bool isLastRay = false;  ///< It gathers light, but does not scatter.
    bool hasSpread = false;  ///< It has met a surface that is neither a mirror nor glass.
  };

  /// The step from a face to the smooth surface.
  struct Lift {
    Vec3 bulge;
    double objectSize;
  };

  struct Batch : PathVertices {
    int bounces = 0;
    std::array<PixelSum*, kMostLanes> pixels = {};
    /// Each path's `inside` if it is reflected here, and if it is refracted.
    std::array<std::pair<uint64_t, uint64_t>, kMostLanes> insides = {};
    Lanewise<double> branchChances;
    Lanewise<Lift> lifts;
    bool hasLifts = false;
  };

  /// Paths with the surfaces that they have met.
  struct Meetings {
    std::vector<Path> paths;
    std::vector<SurfacePoint> points;
  };

  /// Traces the camera's rays that have been added.
  void launch();
  /// Describes hits_, and lets the path `pathAt(lane)` of each arrive there, or wait for its
  /// colour.
  template <class PathAt>
  void meet(int count, bool isLastRay, const PathAt& pathAt);
  /// Adds the light that the surface gives off. Unless the path ends there, it joins a batch.
  void arrive(const Path& path, const SurfacePoint& point);
  Batch& openBatch(int bounces, const Bsdf* bsdf);
  /// Shades the full batches, or all, until no more are made.
  void drain(bool takesAll);
  void shade(Batch& batch);
  /// On a coarse mesh, rays that gather light start above the face, on the smooth surface, so that
  /// the face's neighbours cast no stepped shadow (Hanika 2021).
  void lift(Batch& batch);
  /// Adds light_, which reaches the batch's paths after their next bounce, to gathered_.
  void gather(const Batch& batch, const Lanewise<Color>& throughputs,
              const Lanewise<double>& branchChances);
  /// Sets rays_, pdfs_, throughputs_ and branchChances_ for the paths that follow a lobe.
  void scatter(const Batch& batch, int lobe);
  /// Traces those rays, and adds their light to gathered_.
  void follow(const Batch& batch, int lobe, bool isLastRay);
  /// The most that a path may add after so many bounces.
  double clampAfter(int bounces) const { return bounces > 1 ? scene_.integrator.clamp : HUGE_VAL; }

  const Scene& scene_;
  bool canRaysMeetLight_;
  bool isLightOnlyFromLights_;  ///< No surface glows, and there are no media.
  DirectLight direct_;

  int cameraCount_ = 0;
  Lanewise<Vec2> corners_;
  std::array<Sampler, kMostLanes> cameraSamplers_;
  std::array<PixelSum*, kMostLanes> cameraPixels_ = {};

  std::vector<std::unique_ptr<Batch>> batches_, spare_;
  Meetings waiting_, painted_;

  // For the batch at hand.
  Lanewise<Vec2> choices_, roulette_, randoms_;
  Lanewise<Scatter> scatters_;
  Lanewise<Ray> rays_;
  Lanewise<double> pdfs_, branchChances_;
  Lanewise<Color> throughputs_, transmittances_, light_, sky_, gathered_;
  std::array<std::optional<Hit>, kMostLanes> hits_;
  std::array<SurfacePoint, kMostLanes> points_;
  Geometry::Facet facet_;
};

}  // namespace cevian
