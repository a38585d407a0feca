// This folder holds two plugins for Mitsuba 3's scalar_rgb variant. They use only Cevian's public
// interface.
#pragma once

#include <drjit/tensor.h>
#include <mitsuba/core/properties.h>
#include <mitsuba/core/util.h>
#include <mitsuba/render/mesh.h>

#include <cevian.hpp>

namespace mitsuba::cevian_host {

using Rgb = Color<float, 3>;
/// Doubles hold any index exactly, so one type serves for all arrays.
using Tensor = dr::Tensor<DynamicBuffer<double>>;

/// The tensor of that name, whose last axis is the columns; or no array, if there is none.
inline cevian::Array rowsOf(const Properties& properties, std::string_view name) {
  if (!properties.has_property(name)) return {};
  const auto& tensor = properties.get_any<Tensor>(name);
  const size_t columns = tensor.ndim() > 1 ? tensor.shape(tensor.ndim() - 1) : 1;
  if (tensor.size() == 0) Throw("The tensor \"%s\" is empty.", name);
  return {tensor.data(), tensor.size() / columns, columns};
}

inline cevian::Array requiredRowsOf(const Properties& properties, std::string_view name) {
  if (!properties.has_property(name)) Throw("The tensor \"%s\" is missing.", name);
  return rowsOf(properties, name);
}

/// The number of the word that a property has. The first word is the default.
inline int choiceOf(const Properties& properties, std::string_view name,
                    std::initializer_list<std::string_view> words) {
  const auto word = properties.get<std::string_view>(name, *words.begin());
  const auto* found = std::find(words.begin(), words.end(), word);
  if (found == words.end()) Throw("\"%s\" cannot be \"%s\".", name, word);
  return int(found - words.begin());
}

inline cevian::Options optionsOf(const Properties& properties, double tolerance) {
  cevian::Options options;
  options.method = properties.get<std::string>("method", options.method);
  options.tolerance = properties.get<double>("tolerance", tolerance);
  options.beta = properties.get<double>("beta", options.beta);
  options.timeLimit = properties.get<double>("time_limit", options.timeLimit);
  options.rayCaster = cevian_simple_ray_caster();
  options.warn = [](const std::string& message) { Log(Warn, "Cevian: %s", message); };
  return options;
}

/// Another version or vector width would load without complaint, and render wrong colours.
inline void requireMatchingMitsuba() {
  const std::string running = util::info_build(1), version = "version " MI_VERSION " ";
  const std::string width = " " + std::to_string(dr::Packet<float>::Size) + "-wide SIMD";
  if (running.find(version) != std::string::npos && running.find(width) != std::string::npos)
    return;
  throw std::runtime_error("Cevian's plugins were built for Mitsuba " + version + "with" + width +
                           ", but this is " + running + ". Build them again with tools/mitsuba.");
}

template <class Plugin>
void registerPlugin(std::string_view name, PluginRegisterFn add) {
  requireMatchingMitsuba();
  add(name, "scalar_rgb", Plugin::Type, [](void* /*payload*/, const Properties& properties) {
    return ref<Object>(new Plugin(properties));
  });
}

}  // namespace mitsuba::cevian_host
