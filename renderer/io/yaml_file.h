#pragma once

#include <string>

#include "renderer/io/yaml_node.h"

namespace cevian {

/// Reads the file, and resolves its anchors and merge keys. A repeated key is an error.
YamlNode readYaml(const InputFile& file);

/// Applies "dotted.key=value", in which a number picks from a list and the value is YAML. Faults in
/// the value are reported at `where`.
void applySetting(YamlNode& root, const std::string& setting, const Location& where);

}  // namespace cevian
