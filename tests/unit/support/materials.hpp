// Materials for tests.
#pragma once

#include "transport/material_table.hpp"
#include "transport/medium.hpp"
#include "transport/published.hpp"

namespace viscoheat::test {

inline std::vector<Material> published(const std::string& name) {
  Reporter silent;
  return parse_material_table(published_table(name), silent);
}

/// Like graphite at 70 K in size, but with no symmetry at all.
inline Material triclinic_material() {
  const Matrix3 p{{1, 0.2, 0.1}, {0.2, 0.8, -0.15}, {0.1, -0.15, 1.2}},
      r{{1.1, -0.1, 0.2}, {-0.1, 0.9, 0.1}, {0.2, 0.1, 0.7}};
  Material material{70, 1.8e5, 0.3 * p, 3000 * p * r, 5000 * r};
  material.viscosity.pairs = 5e-4 * (interleaved_product(p, r).pairs + r.reshaped() * r.reshaped().transpose());
  material.momentum_dissipation = 5e8 * r * r;
  return material;
}

}  // namespace viscoheat::test
