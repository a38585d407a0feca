#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/transaction.h"
#include "tools/cevian/piece_job.h"

namespace cevian {
namespace {

class PaintCommand final : public Command {
  Usage usage() override {
    return job_.completed(
        {"paint",
         "Paint the new faces of pieces that were cut elsewhere",
         {"cevian paint shards.obj --from statue.glb -o shards.glb"},
         {text("pieces", "PIECES", "The pieces, where they were cut", pieces_).required(),
          text("--from", "MESH", "The closed mesh that they were cut from", original_)
              .required()}});
  }

  void run(const Console& console) override {
    Transaction::noteInput(pieces_);
    job_.run(original_, console, [&](const SkinLook& look) {
      const auto pieces = Assets(console.warner()).model({pieces_}, job_.request);
      warnOfColors(pieces->mesh(), console.warner());
      warnOfLosses(pieces->mesh(), job_.output, console.warner());
      return findNewFaces(*pieces, look, console.warner());
    });
  }

  std::string pieces_, original_;
  PieceJob job_;
};

}  // namespace

const CommandMaker kPaintCommand = makeCommand<PaintCommand>;

}  // namespace cevian
