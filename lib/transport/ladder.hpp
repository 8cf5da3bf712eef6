// Runs of one crystal on meshes of growing density.
#pragma once

#include "core/reporter.hpp"
#include "transport/coefficients.hpp"

namespace viscoheat {

struct Rung {
  std::string name;  // of its file
  Coefficients coefficients;
  double step = 0;  // of its mesh, over that of the densest

  const Provenance& run() const { return coefficients.run.value(); }
};

/// The rungs from coarse to dense, with their steps, at the temperatures that all have.
/// Fails unless there are three or more, and they differ in nothing but the mesh and a smearing that follows it.
std::vector<Rung> ladder_of(std::vector<Rung> rungs, Reporter& reporter);

}  // namespace viscoheat
