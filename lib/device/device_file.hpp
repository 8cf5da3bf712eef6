// The TOML file that describes a device. man/viscoheat-device.5.md has its keys.
#pragma once

#include <filesystem>
#include <functional>

#include "device/device.hpp"

namespace viscoheat {

inline constexpr std::size_t max_device_bytes = 4 << 20;

/// `load_mesh` gives the text of Gmsh's mesh for the name in `geometry.file`.
Device parse_device(std::string_view text, const std::function<std::string(const std::filesystem::path&)>& load_mesh);

/// The name of a Gmsh file counts from the device file's folder.
Device read_device(const std::filesystem::path& path);

/// Reads `X[,Y[,Z]]` in the device's unit, with a coordinate for each of its dimensions.
Vector3 parse_position(std::string_view text, const Device& device);

}  // namespace viscoheat
