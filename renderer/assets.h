#pragma once

#include <map>
#include <memory>
#include <string>
#include <utility>

#include "renderer/image/texture.h"
#include "renderer/mesh/model.h"

namespace cevian {

/// Reads each mesh and texture once, however often and by whatever path it is named.
class Assets {
 public:
  explicit Assets(Warn warn) : warn_(std::move(warn)) {}

  std::shared_ptr<const Model> model(const InputFile& file);
  /// One of shapeNames().
  std::shared_ptr<const Model> shape(const std::string& name);
  std::shared_ptr<const Texture> texture(const InputFile& file, Color tint = grey(1));

  const Warn& warner() const { return warn_; }
  void warn(const std::string& message) const { warn_(message); }

 private:
  Warn warn_;
  std::map<std::string, std::shared_ptr<const Model>> models_, shapes_;
  std::map<std::string, std::shared_ptr<const Texture>> textures_;
};

}  // namespace cevian
