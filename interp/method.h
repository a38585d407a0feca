#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cevian {

inline constexpr std::string_view kDefaultMethod = "mean_value";

/// The names of all coordinate families.
std::vector<std::string> methodNames();

}  // namespace cevian
