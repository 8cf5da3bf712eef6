// The materials of one file, with where they come from and how well they are known.
#pragma once

#include <optional>

#include "relaxon/provenance.hpp"
#include "transport/material.hpp"

namespace viscoheat {

struct Coefficients {
  std::vector<Material> materials;
  /// Empty, or for each material the error of each component, in its unit: the uncertainty of a limit or of
  /// a run without a mesh, or the sampling error of a thinned run.
  std::vector<Material> errors = {};
  std::optional<Provenance> run = {};  // if they come from one run
  std::string limit_of = {};           // if they are a limit, the meshes that it was taken from
  bool interpolated = false;           // whether any temperature lies between those that were computed

  bool from_one_mesh() const { return run && !run->accuracy; }
  /// The word for the errors in the names of variables and columns.
  std::string error_name() const {
    return limit_of.empty() && !(run && run->accuracy) ? "sampling_error" : "uncertainty";
  }
};

/// Interpolated to these temperatures; unchanged for an empty list.
Coefficients coefficients_at(Coefficients coefficients, const std::vector<double>& temperatures);

/// With the κ, μ and D of a sample of this size in m, and their errors.
Coefficients with_size_effects(Coefficients coefficients, double size);

}  // namespace viscoheat
