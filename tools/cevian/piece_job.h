#pragma once

#include "renderer/jobs/pieces/piece_set.h"
#include "tools/cevian/command.h"
#include "tools/cevian/field_arguments.h"

namespace cevian {

/// What `cut` and `paint` share: the field of a mesh, and the file of painted pieces.
class PieceJob {
 public:
  /// Adds its arguments to a command's own.
  Command::Usage completed(Command::Usage usage);
  const FieldRequest& request() const { return field_; }
  const std::string& output() const { return output_; }

  /// `makePieces` gets the look of the mesh whose field is to show.
  void run(const std::string& mesh, const Console& console,
           const std::function<PieceSet(const SkinLook&)>& makePieces);

 private:
  std::string output_;
  std::optional<int> size_;
  FieldArguments field_;
};

}  // namespace cevian
