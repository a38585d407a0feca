#include <sstream>

#include "interp/api/domains.h"
#include "interp/api/host_arrays.h"
#include "interp/applications/cut/atlas.h"
#include "interp/applications/cut/cut.h"
#include "interp/applications/cut/original_surface.h"
#include "interp/applications/cut/relief.h"
#include "interp/math/batch.h"

using namespace cevian;
using namespace cevian::api;

/// The arrays have the skin of all pieces first, and then their new faces. Pieces that another tool
/// made keep their order, and `joined` has none of their skin.
struct cevian_pieces {
  std::shared_ptr<const HostShape> shape;
  Runner runner;  ///< Without the progress, whose listener may be gone before the pieces are.
  JoinedPieces joined;
  std::vector<std::array<int32_t, 5>> triangles = {};
  /// For each triangle of another tool's pieces, the places of its corners on the given faces.
  std::vector<std::array<CornerSource, 3>> places = {};
  std::vector<uint8_t> sheets = {};
  std::vector<Vec2> uvs = {};
  std::vector<float> atlas = {};
  size_t side = 0, channels = 1;
  double texelSize = 1;

  bool isNew(size_t triangle) const { return triangles[triangle][4] < 0; }
};

namespace {

CutRequest requestFrom(const cevian_cut_options* given) {
  const cevian_cut_options cut =
      readGrown(required(given, "the cut"), cevian_cut_options CEVIAN_CUT_OPTIONS_INIT,
                sizeof *given, "CEVIAN_CUT_OPTIONS_INIT");
  CutRequest request = {
      .count = cut.count, .seed = cut.seed, .jagged = cut.jagged, .islands = cut.islands != 0};
  if (cut.planes != nullptr) {
    const Table rows = HostArray(cut.planes, "planes", 6).table();
    for (size_t i = 0; i < rows.rows(); ++i)
      request.planes.push_back({pointAt(rows.row(i), 0), normalized(pointAt(rows.row(i), 1))});
  }
  if (cut.sites != nullptr) request.sites = HostArray(cut.sites, "sites", 3).vectors();
  if (cut.impact != nullptr) request.impact = pointAt({cut.impact, 3}, 0);
  return request;
}

cevian_pieces barePieces(const std::shared_ptr<const HostShape>& shape, const Runner& runner,
                         const cevian_cut_options* cut) {
  const Cutter& cutter = shape->cutter();
  cevian_pieces result = {
      shape, {runner.isCallersOnly}, {cutter.cut(requestFrom(cut)), cutter.model()}};
  const JoinedPieces& joined = result.joined;
  result.sheets.resize(joined.skin.size() + joined.cuts.size());
  result.triangles.reserve(result.sheets.size());
  const auto add = [&](const IndexTriangle& vertices, size_t piece, int64_t face) {
    const auto [a, b, c] = vertices;
    result.triangles.push_back({int32_t(a), int32_t(b), int32_t(c), int32_t(piece), int32_t(face)});
  };
  for (size_t piece = 0, t = 0; piece < joined.ends.size(); ++piece) {
    for (; t < joined.ends[piece].first; ++t) {
      add(joined.skin[t].vertices, piece, cutter.model().givenFaceOf(joined.skin[t].source));
      result.sheets[t] = uint8_t(cutter.model().isSheet(joined.skin[t].source));
    }
  }
  for (size_t piece = 0, t = 0; piece < joined.ends.size(); ++piece) {
    for (; t < joined.ends[piece].second; ++t) add(joined.cuts[t].vertices, piece, -1);
  }
  return result;
}

void checkWithin(const OriginalSurface& surface, const Piece& pieces, const Settings& settings) {
  if (pieces.cuts.empty())
    return settings.warn("all faces lie on the original's surface, so there is nothing to paint");
  const OriginalSurface::Excess excess = surface.excessOf(pieces.positions, pieces.cuts);
  if (excess.distance == 0) return;
  std::ostringstream text;
  text.precision(3);
  text << "a piece lies outside the original by up to " << 100 * excess.share << "% of its size";
  if (excess.isTooFar())
    throw std::invalid_argument(text.str() + "; the pieces must stand where they were cut");
  settings.warn(text.str());
}

/// Sorts another tool's triangles into skin and new faces. They count as one piece.
cevian_pieces foreignPieces(const cevian_field& field, const HostMesh& mesh,
                            const Settings& settings) {
  const ClosedMesh& solid = field.shape->solid("painting");
  const OriginalSurface surface(field.shape->positions, solid, mesh.positions);
  const std::span<const IndexTriangle> given = mesh.faces->triangles();
  cevian_pieces result = {field.shape, {field.runner.isCallersOnly}, {{}, solid}};
  result.triangles.resize(given.size());
  result.places.resize(given.size());
  result.sheets.resize(given.size());
  forEachChunk(given.size(), kFacesInTask / 16, [&](size_t begin, size_t end) {
    for (size_t t = begin; t < end; ++t) {
      const TriangleCorners corners = cornersAt(mesh.positions, given[t]);
      const int32_t face = surface.holds(corners) ? int32_t(surface.faceUnder(corners)) : -1;
      const auto [a, b, c] = given[t];
      result.triangles[t] = {int32_t(a), int32_t(b), int32_t(c), 0, face};
      for (int i = 0; i < 3 && face >= 0; ++i) result.places[t][i] = surface.placeOf(corners, i);
    }
  });
  Piece whole = {mesh.positions, {}, {}};
  for (size_t t = 0; t < given.size(); ++t) {
    const Vec3 normal = scaledNormal(cornersAt(mesh.positions, given[t]));
    whole.cuts.push_back({given[t], normalized(normal, {0, 0, 1})});
    if (result.isNew(t)) result.joined.cuts.push_back(whole.cuts.back());
  }
  result.joined.bodies = {bodyOf(whole, solid)};
  result.joined.positions = std::move(whole.positions);
  checkWithin(surface, result.joined, settings);
  return result;
}

void checkAtlasSide(size_t side) {
  if (side < kSmallestAtlas || side > kLargestAtlas)
    throw std::invalid_argument("an atlas has from 8 to 16384 texels a side");
}

void paintAtlas(const cevian_field& field, size_t side, cevian_pieces& pieces) {
  const JoinedPieces& joined = pieces.joined;
  pieces.side = side;
  pieces.channels = field.field->channels();
  pieces.uvs.resize(3 * pieces.triangles.size());
  pieces.atlas.resize(side * side * pieces.channels);
  if (joined.cuts.empty()) return;
  const Atlas atlas(joined.positions, joined.cuts, int(side));
  pieces.texelSize = atlas.texelSize();
  for (size_t t = 0, cut = 0; t < pieces.triangles.size(); ++t) {
    if (!pieces.isNew(t)) continue;
    for (int i = 0; i < 3; ++i) pieces.uvs[3 * t + i] = atlas.uvOf(cut, i);
    ++cut;
  }
  double done = 0;
  atlas.paint(
      *field.field, field.shape->solid(""), pieces.atlas,
      [](auto values, auto texel) { std::ranges::copy(values, texel.begin()); },
      [&](double fraction) { reportFraction(done += fraction); });
}

}  // namespace

cevian_status cevian_domain_pieces(const cevian_domain* domain, const cevian_cut_options* cut,
                                   cevian_pieces** pieces) {
  return create(pieces, [&] {
    const Runner& runner = required(domain, "domain").runner;
    return runner.resultOf([&] { return barePieces(domain->shape, runner, cut); });
  });
}

cevian_status cevian_field_pieces(const cevian_field* field, const cevian_cut_options* cut,
                                  size_t atlas_side, cevian_pieces** pieces) {
  return create(pieces, [&] {
    const Runner& runner = required(field, "field").runner;
    checkAtlasSide(atlas_side);
    return runner.resultOf([&] {
      cevian_pieces result = barePieces(field->shape, runner, cut);
      paintAtlas(*field, atlas_side, result);
      return result;
    });
  });
}

cevian_status cevian_field_cut(const cevian_field* field, const cevian_array* planes,
                               size_t atlas_side, cevian_pieces** pieces) {
  cevian_cut_options cut = CEVIAN_CUT_OPTIONS_INIT;
  cut.planes = planes;
  return cevian_field_pieces(field, &cut, atlas_side, pieces);
}

cevian_status cevian_field_shatter(const cevian_field* field, size_t count, uint64_t seed,
                                   size_t atlas_side, cevian_pieces** pieces) {
  cevian_cut_options cut = CEVIAN_CUT_OPTIONS_INIT;
  cut.count = count;
  cut.seed = seed;
  return cevian_field_pieces(field, &cut, atlas_side, pieces);
}

cevian_status cevian_field_paint(const cevian_field* field, const cevian_array* positions,
                                 const cevian_array* triangles, size_t atlas_side,
                                 const cevian_options* options, cevian_pieces** pieces) {
  return create(pieces, [&] {
    Settings settings(options);
    if (required(field, "field").runner.isCallersOnly) settings.runner.isCallersOnly = true;
    checkAtlasSide(atlas_side);
    if (HostArray(triangles, "triangles", 3).rows() == 0)
      throw std::invalid_argument("the pieces have no triangles");
    return settings.runner.resultOf([&] {
      cevian_pieces result = foreignPieces(*field, {positions, triangles, nullptr}, settings);
      paintAtlas(*field, atlas_side, result);
      return result;
    });
  });
}

void cevian_pieces_destroy(cevian_pieces* pieces) {
  delete pieces;
}

cevian_status cevian_pieces_arrays(const cevian_pieces* pieces, cevian_piece_arrays* arrays) {
  return guarded([&] {
    const cevian_pieces& own = required(pieces, "pieces");
    const JoinedPieces& joined = own.joined;
    static_assert(sizeof(Body) == 4 * sizeof(double));
    required(arrays, "arrays") = {
        {joined.positions.data(), joined.positions.size(), 3, 0, CEVIAN_DOUBLE},
        {own.triangles.data(), own.triangles.size(), 5, 0, CEVIAN_INT32},
        {own.uvs.data(), own.uvs.size(), 2, 0, CEVIAN_DOUBLE},
        {own.atlas.data(), own.side * own.side, own.channels, 0, CEVIAN_FLOAT},
        {own.sheets.data(), own.sheets.size(), 1, 0, CEVIAN_UINT8},
        {joined.bodies.data(), joined.bodies.size(), 4, 0, CEVIAN_DOUBLE}};
  });
}

cevian_status cevian_pieces_carry(const cevian_pieces* pieces, const cevian_array* data, int rate,
                                  const cevian_output* corners) {
  return guarded([&] {
    const HostShape& shape = *required(pieces, "pieces").shape;
    const CutModel& model = shape.cutter().model();
    const HostArray given(data, "data");
    const std::vector<uint32_t> rows =
        rowsOfCorners(given, rate, model.givenFaces(), shape.positions.size());
    Table carried(3 * pieces->triangles.size(), given.columns());
    for (size_t corner = 0; corner < carried.rows(); ++corner) {
      const size_t t = corner / 3;
      if (pieces->isNew(t)) continue;
      for (size_t c = 0; c < given.columns(); ++c) {
        const auto valueAt = [&](const CornerSource& source) {
          return source.blend([&](uint32_t own) { return given(rows[own], c); });
        };
        carried(corner, c) = pieces->places.empty() ? carriedTo(pieces->joined.skin[t],
                                                                int(corner % 3), model, valueAt)
                                                    : valueAt(pieces->places[t][corner % 3]);
      }
    }
    HostOutput(corners, carried.rows(), carried.columns()).set(carried);
  });
}

cevian_status cevian_pieces_relief(const cevian_pieces* pieces, double height,
                                   const cevian_output* normals) {
  return guarded([&] {
    const cevian_pieces& own = required(pieces, "pieces");
    if (own.side == 0) throw std::invalid_argument("a relief needs pieces with an atlas");
    if (!std::isfinite(height)) throw std::invalid_argument("the height is not finite");
    const HostOutput output(normals, own.side * own.side, 3);
    // A field with fewer channels than a colour is grey.
    std::vector<float> colors(3 * own.side * own.side);
    for (size_t i = 0; i < colors.size(); ++i)
      colors[i] = own.atlas[i / 3 * own.channels + (own.channels >= 3 ? i % 3 : 0)];
    const double inTexels = height * own.shape->cutter().bounds().diagonal() / own.texelSize;
    const std::vector<float> result =
        own.runner.resultOf([&] { return reliefNormals(colors, int(own.side), inTexels); });
    output.fill([&](std::span<double> cells) { std::ranges::copy(result, cells.begin()); });
  });
}
