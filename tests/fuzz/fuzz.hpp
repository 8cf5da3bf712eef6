// What the fuzz targets share. A target gives each input to a family of parsers: they may refuse it with an Error,
// and anything else that goes wrong is a finding.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/error.hpp"
#include "crystal/structure.hpp"

/// Defined by each target.
void feed(std::string_view text);

namespace viscoheat {

template <typename... Parsers>
void try_each(const Parsers&... parsers) {
  const auto attempt = [](const auto& parse) {
    try {
      parse();
    } catch (const Error&) {
    }
  };
  (attempt(parsers), ...);
}

/// The structure of the seeds.
inline Structure simple_cubic() { return {3 * angstrom * Matrix3::Identity(), {{"Si", Vector3::Zero(), 28 * dalton}}}; }

}  // namespace viscoheat

// NOLINTNEXTLINE(misc-definitions-in-headers): each target is one translation unit
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  feed({reinterpret_cast<const char*>(data), size});
  return 0;
}
