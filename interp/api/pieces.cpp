#include "interp/api/domains.h"
#include "interp/api/host_arrays.h"
#include "interp/applications/cut/atlas.h"
#include "interp/applications/cut/cut.h"
#include "interp/applications/cut/relief.h"

using namespace cevian;
using namespace cevian::api;

/// The arrays have the skin of all pieces first, and then their new faces.
struct cevian_pieces {
  std::shared_ptr<const HostShape> shape;
  Runner runner;  ///< Without the progress, whose listener may be gone before the pieces are.
  JoinedPieces joined;
  std::vector<std::array<int32_t, 5>> triangles = {};
  std::vector<uint8_t> sheets = {};
  std::vector<Vec2> uvs = {};
  std::vector<float> atlas = {};
  size_t side = 0, channels = 1;
  double texelSize = 1;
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

void paintAtlas(const cevian_field& field, size_t side, cevian_pieces& pieces) {
  const JoinedPieces& joined = pieces.joined;
  pieces.side = side;
  pieces.channels = field.field->channels();
  pieces.uvs.resize(3 * pieces.triangles.size());
  pieces.atlas.resize(side * side * pieces.channels);
  if (joined.cuts.empty()) return;
  const Atlas atlas(joined.positions, joined.cuts, int(side));
  pieces.texelSize = atlas.texelSize();
  for (size_t corner = 0; corner < 3 * joined.cuts.size(); ++corner)
    pieces.uvs[3 * joined.skin.size() + corner] = atlas.uvOf(corner / 3, int(corner % 3));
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
    if (atlas_side < kSmallestAtlas || atlas_side > kLargestAtlas)
      throw std::invalid_argument("an atlas has from 8 to 16384 texels a side");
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
    for (size_t corner = 0; corner < 3 * pieces->joined.skin.size(); ++corner) {
      for (size_t c = 0; c < given.columns(); ++c) {
        carried(corner, c) =
            carriedTo(pieces->joined.skin[corner / 3], int(corner % 3), model,
                      [&](const CornerSource& source) {
                        return source.blend([&](uint32_t own) { return given(rows[own], c); });
                      });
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
