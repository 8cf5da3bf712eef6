// The TOML file that describes a device. man/viscoheat-device.5.md has its keys.
#pragma once

#include <filesystem>
#include <functional>

#include "device/device.hpp"
#include "meshing/gmsh_file.hpp"
#include "toml/overrides.hpp"

namespace viscoheat {

inline constexpr std::size_t max_regions = 1000, max_boundaries = 5000;

/// Gives Gmsh's mesh for the `file` of a geometry.
using MeshLoader = std::function<fem::GmshFile(const std::filesystem::path&)>;
/// Gives what the `coefficients` file of a region holds.
using CrystalLoader = std::function<std::vector<Material>(const std::filesystem::path&)>;

Device parse_device(std::string_view text, const MeshLoader& load_mesh, const CrystalLoader& load_crystal = nullptr,
                    const std::vector<Override>& overrides = {});

/// The names of other files count from the device file's folder.
Device read_device(const std::filesystem::path& path, const std::vector<Override>& overrides = {});

/// Reads `X[,Y[,Z]]` in the device's unit, with a coordinate for each of its dimensions.
Vector3 parse_position(std::string_view text, const Device& device);

}  // namespace viscoheat
