#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "interp/arrays/table.h"
#include "interp/method.h"

namespace cevian {

class ClosedMesh;
class PolygonSet;

/// Data on a domain's boundary, interpolated: maps points to values of any number of channels.
/// Evaluation is thread-safe, and itself runs on oneTBB's threads.
class Field {
 public:
  virtual ~Field() = default;

  virtual size_t dimension() const = 0;
  virtual size_t channels() const = 0;

  /// `points` is count × dimension() and `out` is count × channels(), both row-major. A batch
  /// gives the same bits on any number of threads. With a tolerance, a point's value also depends,
  /// within that tolerance, on the other points of its batch.
  void evaluate(std::span<const double> points, std::span<double> out) const;
  Table evaluate(const Table& points) const;

 private:
  virtual void computeValues(std::span<const double> points, std::span<double> out) const = 0;
};

struct FieldOptions {
  std::string method{kDefaultMethod};
  /// Each channel stays within this fraction of its data range of the exact interpolant.
  double tolerance = 0;
};

/// Data on the corners of faces. Corners of one vertex may differ, which makes a seam.
struct CornerData {
  Table values;
  /// The row of `values` for each corner, face after face. If empty, row i belongs to vertex i.
  std::vector<uint32_t> rows = {};
};

/// `values` has a row per vertex. The result keeps no reference to its arguments.
std::unique_ptr<Field> makeField(const PolygonSet& domain, const Table& values,
                                 const FieldOptions& options = {});
std::unique_ptr<Field> makeField(const ClosedMesh& domain, const CornerData& data,
                                 const FieldOptions& options = {});

}  // namespace cevian
