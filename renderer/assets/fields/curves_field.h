#pragma once

#include "interp/curves/domain_field.h"
#include "renderer/io/curves/curves_file.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// The field between the curves of a file, whose faults and warnings name their place in it.
class CurvesField : public DomainField {
 public:
  /// The row of defaults for this file's data.
  static Use useOf(const CurvesFile& file) {
    return file.hasColors() ? kForFields : kForPlaneNumbers;
  }

  /// The base class is made first, and its faults get their place here.
  CurvesField(const CurvesFile& file, const MethodOptions& options,
              std::optional<size_t> vertexBudget = {}) try
      : DomainField(domainOf(file), verticesOf(file), namingFile(options, file), vertexBudget),
        file_(file) {
  } catch (...) {
    file.located([] { throw; });
  }

  const CurvesFile& file() const { return file_; }
  Table evaluate(const Table& points, bool isSmooth = false) const {
    return file_.located([&] { return DomainField::evaluate(points, isSmooth); });
  }
  Table evaluateIn(size_t region, const Table& points) const {
    return file_.located([&] { return DomainField::evaluateIn(region, points); });
  }

 private:
  static CurveDomain domainOf(const CurvesFile& file) {
    CurveDomain domain = file.makeDomain();
    file.requireData();
    return domain;
  }

  static std::optional<VertexTable> verticesOf(const CurvesFile& file) {
    const std::optional<Table> values = file.vertexValues();
    return values ? std::optional(VertexTable(file.polygons(), *values)) : std::nullopt;
  }

  static MethodOptions namingFile(MethodOptions options, const CurvesFile& file) {
    options.warn = [warn = options.warn,
                    where = Location{file.location().file}](const std::string& text) {
      if (warn) warn(where.describe(text));
    };
    return options;
  }

  CurvesFile file_;
};

// Meshes over a 2D domain. Their uv are the domain's own x and y.

inline constexpr int kDefaultResolution = 200, kHighestResolution = 4096;

/// In the plane z = 0.
Mesh flatMesh(const CurveDomain& domain);

/// The first channel, times `scale`, is z. `resolution` triangles fit along the longer side.
Mesh heightMesh(const CurvesField& field, double scale, int resolution);

/// The first three channels are the position, and any next three the normal (Hormann 2004,
/// Figure 8).
Mesh blendMesh(const CurvesField& field, int resolution);

}  // namespace cevian
