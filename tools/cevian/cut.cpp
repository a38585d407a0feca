#include "interp/applications/cut/cut.h"

#include <fmt/format.h>

#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/table_file.h"
#include "tools/cevian/piece_job.h"

namespace cevian {
namespace {

class CutCommand final : public Command {
  Usage usage() override {
    return job_.completed(
        {"cut",
         "Cut a mesh into closed pieces, whose new faces show the field",
         {"cevian cut fruit.glb --normal 0,0,1 -o halves.glb",
          "cevian cut loaf.obj --normal 1,0,0 --point 0,0,0 --point 0.2,0,0 -o slices.obj",
          "cevian cut statue.obj --pieces 50 --layers 2%:surface,5%:#d8d0c0 --size 2048 -o "
          "shards.glb",
          "cevian cut vase.glb --pieces 30 --impact 0,0.2,0.1 --jagged 0.02 --islands -o "
          "broken.glb"},
         {text("mesh", "MESH", "The model", mesh_).required(),
          vectors("--normal", "Cut across this direction; repeat it for more planes", normals_),
          vectors("--point", "A point of the plane, or one for each (default: the middle)",
                  points_),
          integer("--pieces", "Shatter it into so many Voronoi fragments instead", 1, kMostPieces,
                  count_),
          numbers("--impact", "X,Y,Z", "Make those smaller towards this point", impact_),
          text("--sites", "POINTS", "Shatter it into the Voronoi cells of the points in this file",
               sites_),
          number("--jagged", "A", "Make breaks rough, by about this share of the mesh's size",
                 {0, kMostJagged}, jagged_),
          integer("--seed", "Chooses among the ways to break it (default: 0)", 0, INT32_MAX, seed_),
          flag("--islands", "Make pieces of their own from chunks that do not touch", islands_)}});
  }

  void run(const Console& console) override {
    checkChoices();
    job_.run(mesh_, console, [&](const SkinLook& look) {
      const Model& model = look.model();
      warnOfLosses(model.mesh(), job_.output, console.warner());
      const ClosedMesh* solid = model.solidIfAny() != nullptr ? &model.solid() : nullptr;
      const Cutter cutter = model.located([&] {
        return Cutter({model.mesh().positions, model.faces(), solid});
      });
      if (solid == nullptr)
        console.warner()(
            Location{mesh_}.describe("the mesh has no inside, so its pieces get no caps"));
      CutRequest request = {.planes = planesIn(cutter, console),
                            .sites = sitesIn(sites_),
                            .count = size_t(count_.value_or(0)),
                            .seed = uint64_t(seed_.value_or(0)),
                            .jagged = jagged_.value_or(0),
                            .islands = islands_};
      if (!impact_.empty()) request.impact = pointAt(impact_, 0);
      return PieceSet::of(cutter.cut(request), look);
    });
  }

  void checkChoices() {
    if (int(!normals_.empty()) + int(count_.has_value()) + int(!sites_.empty()) != 1)
      throw InputError("give one of --normal, --pieces and --sites");
    if (normals_.empty() && !points_.empty()) throw InputError("--point needs --normal");
    if (seed_ && !count_ && !jagged_) throw InputError("--seed needs --pieces or --jagged");
    if (!impact_.empty() && !count_) throw InputError("--impact needs --pieces");
    if (normals_.size() > 1 && points_.size() > 1 && normals_.size() != points_.size())
      throw InputError("give one --point for all planes, or one for each --normal");
    for (Vec3& normal : normals_) {
      normal = normalized(normal);
      if (normal == Vec3{}) throw InputError("--normal is a direction, so it cannot be zero");
    }
  }

  static std::vector<Vec3> sitesIn(const std::string& path) {
    if (path.empty()) return {};
    const Table table = readPoints({path}, 3);
    if (table.columns() != 3)
      throw InputError({path}, fmt::format("a site has 3 coordinates, not {}", table.columns()));
    if (table.rows() > kMostPieces)
      throw InputError({path},
                       fmt::format("there can be {} sites, not {}", kMostPieces, table.rows()));
    std::vector<Vec3> sites(table.rows());
    for (size_t i = 0; i < sites.size(); ++i) sites[i] = pointAt(table.row(i), 0);
    return sites;
  }

  static Argument vectors(std::string name, std::string help, std::vector<Vec3>& target) {
    return {std::move(name), "X,Y,Z", std::move(help),
            [&target](const std::string& word) {
              std::vector<double> xyz;
              numbers("", "X,Y,Z", "", xyz).take(word);
              target.push_back({xyz[0], xyz[1], xyz[2]});
            },
            Argument::Use::kRepeated};
  }

  std::vector<Plane> planesIn(const Cutter& cutter, const Console& console) const {
    std::vector<Plane> planes;
    for (size_t i = 0; i < std::max(normals_.size(), points_.size()); ++i) {
      const Plane plane = {points_.empty() ? cutter.bounds().center() : points_[i % points_.size()],
                           normals_[i % normals_.size()]};
      const auto heightOf = [&](uint32_t vertex) {
        return plane.heightOf(cutter.model().positions()[vertex]);
      };
      const auto [lowest, highest] =
          std::ranges::minmax(cutter.model().givenFaces().cornerVertices(), {}, heightOf);
      if (heightOf(lowest) >= 0 || heightOf(highest) <= 0) {
        console.warner()(fmt::format(
            "the plane through {:g},{:g},{:g} cuts nothing off: the mesh lies from {:g} to {:g} "
            "along its normal",
            plane.point.x, plane.point.y, plane.point.z, heightOf(lowest), heightOf(highest)));
      }
      planes.push_back(plane);
    }
    return planes;
  }

  std::string mesh_, sites_;
  std::vector<Vec3> normals_, points_;
  std::optional<int> count_, seed_;
  std::vector<double> impact_;
  std::optional<double> jagged_;
  bool islands_ = false;
  PieceJob job_;
};

}  // namespace

const CommandMaker kCutCommand = makeCommand<CutCommand>;

}  // namespace cevian
