#pragma once

#include <memory>
#include <optional>
#include "interp/methods/interpolant.h"
#include "renderer/assets/field_request.h"
#include "renderer/assets/model.h"
#include "renderer/io/mesh/mesh_file.h"

namespace cevian {

/// A mesh that follows a cage. Faults throw InputError.
class CagedMesh {
 public:
  CagedMesh(std::shared_ptr<const Model> model, std::shared_ptr<const Model> cage,
            FieldRequest choice, Warn warn)
      : model_(std::move(model)),
        cage_(std::move(cage)),
        choice_(std::move(choice)),
        warn_(std::move(warn)) {}

  /// Keeps the weights. Without this or load(), each pose computes them anew, in little memory.
  void bind();
  void load(const InputFile& file);
  void save(const std::filesystem::path& path);

  /// Returns the mesh in this pose of the cage. Only its positions and normals change.
  Mesh posed(const Mesh& pose) const;

 private:
  std::unique_ptr<Interpolant> coordinates() const;
  std::string method() const { return choice_.method.value_or(std::string(kForWeights.method)); }
  /// Fails for a vertex where the method is not defined, unless no face uses it: that one stays
  /// put.
  void requireDefined(std::vector<Vec3>& positions) const;

  std::shared_ptr<const Model> model_, cage_;
  FieldRequest choice_;
  Warn warn_;
  std::optional<SavedWeights> saved_;
};

}  // namespace cevian
