#pragma once

#include <functional>

#include "interp/math/table.h"
#include "renderer/assets/field_request.h"
#include "tools/cevian/command.h"

namespace cevian {

/// What `coords` and `eval` share: a domain, a table of points in, and a row for each out.
struct PointJob {
  std::string domain, pointsPath, output;
  bool wantsGradients = false;
  bool isScene = false;  ///< Otherwise a YAML file holds curves.
  Table points;
  std::vector<int> lines;  ///< Of the points, if their file is text.

  std::vector<Argument> arguments();
  bool isInPlane() const;
  /// Checks the output's place, and reads the points.
  Purpose prepare(const Console& console);

  /// Writes the field's values at the points, or its gradients.
  template <class Field>
  void run(const Field& field, const std::string& method, const Console& console) const {
    const auto rowsFor = [&](const Table& block) {
      return wantsGradients ? field.gradients(block) : field.evaluate(block);
    };
    write(field.channels(), method, rowsFor, console);
  }
  /// Works through the points in blocks, so that the output need not fit in memory. Each of the
  /// `columns` values has a whole gradient if that is wanted.
  void write(size_t columns, const std::string& method,
             const std::function<Table(const Table&)>& rowsFor, const Console& console) const;
};

}  // namespace cevian
