#pragma once

#include <span>
#include <string>
#include <vector>

#include "renderer/core/color.h"
#include "renderer/engine/scene/scene.h"
#include "renderer/io/image/tiles.h"

namespace cevian {

std::vector<std::string> aovChannelNames(const std::vector<Aov>& aovs);

/// Fills the channels from `firstChannel` on, from the ray through each pixel's centre: a mean of
/// positions or normals across an outline would belong to no surface.
void renderAovs(const Scene& scene, const Tile& tile, Image& image, size_t firstChannel);

/// Estimates the variance of a pixel's mean from its own samples.
///
/// The usual formula takes the samples as independent. Ours are stratified, and it would be ten
/// times too large along edges. But every aligned run of 2^k samples is stratified by itself, so
/// the spread among runs shows how quickly the variance falls with their length. This measures that
/// rate on short runs, and carries it on from the longest runs of which there are eight to the
/// whole.
class VarianceEstimator {
 public:
  /// There have to be two samples or more.
  explicit VarianceEstimator(int samples);

  /// A pixel sums its samples in so many short runs.
  size_t runCount() const { return (samples_ + shortRun_ - 1) / shortRun_; }
  size_t runOf(int sample) const { return sample / shortRun_; }

  Color varianceOfMean(std::span<const Color> runSums) const;

 private:
  /// The variance that the mean would have if runs of this length were independent.
  double spreadOfRuns(std::span<const Color> runSums, int channel, int length) const;

  int samples_, longRun_, shortRun_;
};

}  // namespace cevian
