#include "interp/applications/cut/cut.h"

#include <fmt/format.h>

#include "interp/geometry/solid/shown_repairs.h"
#include "renderer/io/mesh/mesh_file.h"
#include "tools/cevian/piece_job.h"

namespace cevian {
namespace {

/// A face that is in no piece is missed even if it is small, so the search for those is a fine one.
constexpr double kLeastLostShare = 2e-3;

class CutCommand final : public Command {
  Usage usage() override {
    return job_.completed(
        {"cut",
         "Cut a mesh into closed pieces, whose new faces show the field",
         {"cevian cut fruit.glb --normal 0,0,1 -o halves.glb",
          "cevian cut loaf.obj --normal 1,0,0 --point 0,0,0 --point 0.2,0,0 -o slices.obj",
          "cevian cut statue.obj --pieces 50 --layers 2%:surface,5%:#d8d0c0 --size 2048 -o "
          "shards.glb"},
         {text("mesh", "MESH", "A closed mesh", mesh_).required(),
          vectors("--normal", "Cut across this direction; repeat it for more planes", normals_),
          vectors("--point", "A point of the plane, or one for each (default: the middle)",
                  points_),
          integer("--pieces", "Shatter it into so many Voronoi fragments instead", 1, kMostPieces,
                  count_),
          integer("--seed", "Chooses among the ways to shatter it (default: 0)", 0, INT32_MAX,
                  seed_)}});
  }

  void run(const Console& console) override {
    if (normals_.empty() != count_.has_value())
      throw InputError("give either --normal or --pieces");
    if (count_ && !points_.empty()) throw InputError("--point needs --normal");
    if (seed_ && !count_) throw InputError("--seed needs --pieces");
    if (normals_.size() > 1 && points_.size() > 1 && normals_.size() != points_.size())
      throw InputError("give one --point for all planes, or one for each --normal");
    for (Vec3& normal : normals_) {
      normal = normalized(normal);
      if (normal == Vec3{}) throw InputError("--normal is a direction, so it cannot be zero");
    }
    job_.run(mesh_, console, [&](const SkinLook& look) {
      const ClosedMesh& solid = look.model().solid();
      warnOfLosses(look.model().mesh(), job_.output, console.warner());
      // Of more than this, the model itself has warned.
      if (const double lost = ShownRepairs(solid, kLeastLostShare).leftOut;
          lost > 0 && lost < kLeastTellingSheets) {
        console.warner()(Location{mesh_}.describe(
            asPercentage(lost) +
            " of what one sees of the mesh encloses nothing, and is in no piece"));
      }
      return PieceSet::of(count_ ? shatter(solid, *count_, seed_.value_or(0))
                                 : cutByPlanes(solid, planesIn(solid, console)),
                          look);
    });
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

  std::vector<Plane> planesIn(const ClosedMesh& solid, const Console& console) const {
    std::vector<Plane> planes;
    for (size_t i = 0; i < std::max(normals_.size(), points_.size()); ++i) {
      const Plane plane = {points_.empty() ? solid.bounds().center() : points_[i % points_.size()],
                           normals_[i % normals_.size()]};
      const auto heightOf = [&](uint32_t vertex) {
        return plane.heightOf(solid.positions()[vertex]);
      };
      const auto [lowest, highest] =
          std::ranges::minmax(solid.faces().cornerVertices(), {}, heightOf);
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

  std::string mesh_;
  std::vector<Vec3> normals_, points_;
  std::optional<int> count_, seed_;
  PieceJob job_;
};

}  // namespace

const CommandMaker kCutCommand = makeCommand<CutCommand>;

}  // namespace cevian
