#pragma once

#include "interp/curves/domain_field.h"
#include "renderer/io/curves/curves_file.h"
#include "renderer/io/image/palette.h"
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

  /// A field on another domain that was made from the file's.
  CurvesField(const CurvesFile& file, CurveDomain domain, const MethodOptions& options,
              std::optional<size_t> vertexBudget) try
      : DomainField(std::move(domain), {}, namingFile(options, file), vertexBudget), file_(file) {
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
  Table gradientsIn(size_t region, const Table& points) const {
    return file_.located([&] { return DomainField::gradientsIn(region, points); });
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

/// What a file's curves show, and how high they rise. These are one field, unless the curves have
/// data and are also inflated.
struct CurvesFields {
  CurvesFields(const CurvesFile& file, const MethodOptions& options,
               std::optional<size_t> vertexBudget, std::optional<double> inflate) {
    if (!inflate || file.channels() > 0)
      data = heights = std::make_shared<CurvesField>(file, options, vertexBudget);
    if (!inflate) return;
    MethodOptions plain = options;
    plain.method = kMeanValue;
    heights = std::make_shared<CurvesField>(
        file, data ? data->domain().inflated(*inflate) : file.makeDomain().inflated(*inflate),
        plain, vertexBudget);
    if (!data) data = heights;
  }

  std::shared_ptr<CurvesField> data, heights;
};

// Meshes over a 2D domain. Their uv are the domain's own x and y.

inline constexpr int kDefaultResolution = 200, kHighestResolution = 4096;

/// In the plane z = 0.
Mesh flatMesh(const CurveDomain& domain);

/// The first channel, times `scale`, is z. `resolution` triangles fit along the longer side, and
/// more in thin cushions. The vertices get their colours from any `data` on the same regions.
Mesh heightMesh(const CurvesField& field, double scale, int resolution,
                const CurvesField* data = nullptr, const Palette& palette = {});

/// The first three channels are the position, and any next three the normal (Hormann 2004,
/// Figure 8). With slopes, this and heightMesh() otherwise have the normals of the true surface.
Mesh blendMesh(const CurvesField& field, int resolution);

}  // namespace cevian
