#include "renderer/io/digest.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace cevian {
namespace {

thread_local InputDigest* innermost = nullptr;

}  // namespace

void Digest::add(std::span<const std::byte> bytes) {
  const auto stirIn = [this](uint64_t word) {
    state_ = (state_ ^ word) * 0x9E3779B97F4A7C15 + 1;
    state_ ^= state_ >> 29;
  };
  for (size_t first = 0; first < bytes.size(); first += sizeof(uint64_t)) {
    uint64_t word = 0;
    std::memcpy(&word, &bytes[first], std::min(sizeof word, bytes.size() - first));
    stirIn(word);
  }
  stirIn(bytes.size());
}

std::string Digest::text() const {
  return fmt::format("{:016x}", state_);
}

InputDigest::InputDigest() : outer_(std::exchange(innermost, this)) {}

InputDigest::~InputDigest() {
  innermost = outer_;
}

void InputDigest::note(std::span<const std::byte> contents) {
  if (innermost != nullptr) innermost->add(contents);
}

}  // namespace cevian
