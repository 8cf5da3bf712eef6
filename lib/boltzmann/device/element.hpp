// The discontinuous linear element of  v · ∇f + Γ f = S  on an interval, a triangle or a tetrahedron.
//
// Facet k lies opposite node k, and has the other nodes as its corners. With b = v · n × area on each facet, and each
// integral taken `scale` times, the equation of node i is
//     Σ_j [b_i + (1 + δ_ij) (Γ w + Σ_out b)] f_j = Σ_j (1 + δ_ij) (w S_j + Σ_in |b| f_j upwind),
// where w is the cell's `weight`, and the inner sums run over the facets that have both i and j.
#pragma once

namespace viscoheat {

struct CellElement {
  int dimension;  // and so the corners of a facet

  constexpr int nodes() const { return dimension + 1; }
  constexpr int node(int facet, int corner) const { return (facet + 1 + corner) % nodes(); }
  constexpr double scale() const { return dimension * nodes(); }
  constexpr double weight(double volume) const { return volume * (dimension / (dimension + 2.0)); }
  /// On a simplex of unit size with so many nodes, the function whose integral with a linear one is that one's value at
  /// a node. `weight` is the node's shape function.
  static constexpr double dual_shape(int nodes, double weight) { return nodes * ((nodes + 1) * weight - 1); }
  static constexpr double overlap(int i, int j) { return i == j ? 2 : 1; }

  /// The factor of f_j above, for numbers or for matrices. `loss` is Γ w. For each facet, `net` has b, and `out` has
  /// the part of it that leaves.
  template <typename Value, typename Flow>
  Value entry(int i, int j, Value loss, const Flow* net, const Flow* out) const {
#pragma GCC unroll 4
    for (int k = 0; k < nodes(); ++k)
      if (k != i && k != j) loss += out[k];
    return overlap(i, j) * loss + net[i];
  }
};

}  // namespace viscoheat
