#pragma once

#include "renderer/jobs/pieces/piece_set.h"
#include "tools/cevian/command.h"
#include "tools/cevian/field_arguments.h"

namespace cevian {

/// What `cut` and `paint` share: the field of a mesh, and the file of painted pieces.
struct PieceJob {
  std::string output;
  std::optional<int> size;
  std::optional<double> roughness, metallic, relief;
  FieldArguments request;

  /// Adds its arguments to a command's own.
  Command::Usage completed(Command::Usage usage);
  /// `makePieces` gets the look of the mesh whose field is to show.
  void run(const std::string& mesh, const Console& console,
           const std::function<PieceSet(const SkinLook&)>& makePieces);
};

}  // namespace cevian
