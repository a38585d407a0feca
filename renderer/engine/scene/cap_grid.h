#pragma once

#include <map>
#include <mutex>

#include "renderer/engine/scene/paint.h"

namespace cevian {

/// Colours that a field has on caps, on grids that are a little finer than the picture's pixels.
/// The many samples of a pixel share them wherever the colours are smooth, and evaluate the field
/// themselves elsewhere. The grids are filled as rays arrive, alike on any thread.
class CapGrids {
 public:
  /// Gives the colour for each row of places, which are in the field's coordinates.
  using Colors = std::function<std::vector<Color>(const Table&, const Footprint&)>;

  /// The grids may err by about `tolerance`.
  CapGrids(Colors colors, double tolerance) : colors_(std::move(colors)), tolerance_(tolerance) {}

  /// `toField` starts from the object's own coordinates.
  void paint(const CapView& view, const Transform& toField, std::span<SurfacePoint* const> points);

 private:
  struct Tile;
  class Grid;
  /// The object, its cap, the grid's level, and the tile's column and row.
  using Key = std::tuple<size_t, const Cut::Cap*, int, int64_t, int64_t>;

  std::shared_ptr<const Tile> tileAt(const Key& key, const Grid& grid);

  Colors colors_;
  double tolerance_;
  std::mutex mutex_;
  std::map<Key, std::shared_ptr<const Tile>> tiles_;
};

}  // namespace cevian
