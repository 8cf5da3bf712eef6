// What a result owes to modes and processes that were only sampled, by scatter-diag --accuracy or --thin.
#pragma once

#include <functional>
#include <optional>

#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// Roughly the rate at which a sample's walls stop a mode of this velocity, which is in the axes of the problem.
using WallRate = std::function<double(const Vector3& velocity)>;

/// The relative error of a flow of heat along one of the rows of `axes`. Zero for a whole mesh.
///
/// Two things add up to it. The sets of points disagree on what their modes would carry between these
/// walls. And the rates have the error of the bulk κ, which counts as far as they, and not the walls, limit the flow.
double sampling_error(const Relaxons& relaxons, std::size_t row, const Matrix3& axes, int along,
                      std::optional<double> grain_size, const WallRate& of_walls);

}  // namespace viscoheat
