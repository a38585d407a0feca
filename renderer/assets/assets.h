// This folder holds what is made from a file's contents for several jobs to share, such as models
// and their normals.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "renderer/assets/field_request.h"
#include "renderer/assets/model.h"
#include "renderer/io/image/image_file.h"

namespace cevian {

std::vector<std::string> shapeNames();

/// One of shapeNames(), with normals and uv. Each reaches from -1 to 1, with y up.
Mesh makeShape(const std::string& name);

/// Reads each mesh and texture once, however often and by whatever path it is named.
class Assets {
 public:
  explicit Assets(Warn warn);

  std::shared_ptr<const Model> model(const InputFile& file, const FieldRequest& request = {},
                                     Use use = kForFields);
  /// One of shapeNames().
  std::shared_ptr<const Model> shape(const std::string& name, const FieldRequest& request, Use use);
  std::shared_ptr<const Texture> texture(const InputFile& file, Color tint = grey(1));
  /// A picture's alpha, as grey.
  std::shared_ptr<const Texture> opacity(const InputFile& file);
  /// A picture that holds no colours, as it is stored.
  std::shared_ptr<const Texture> numbers(const InputFile& file);

  /// For a job that shows the mesh's own colours.
  void warnOfColors(const Mesh& mesh) const;

  const Warn& warner() const { return warn_; }
  void warn(const std::string& message) const { warn_(message); }

 private:
  Warn warn_;
  Warn warnOnce_;  ///< For meshes, which are read again for each choice.
  /// By the name, the solid's options without and with a meant winding, and the vertex colours.
  std::map<std::tuple<std::string, SolidOptions, SolidOptions, VertexColors>,
           std::shared_ptr<const Model>>
      models_, shapes_;
  std::map<std::string, std::shared_ptr<const Texture>> textures_, opacities_, numbers_;
};

}  // namespace cevian
