// The three-phonon matrix elements.
//
// Only the bands that conserve energy are contracted. Choosing those, and products that are only as long as the number
// of bands, limit the rate of arithmetic, so a large cell comes nearer to the peak than a small one.
#pragma once

#include <vector>

#include "phonon/polarisations.hpp"
#include "scattering/contraction.hpp"
#include "scattering/cubic_transform.hpp"
#include "scattering/triplets.hpp"

namespace viscoheat {

/// Calls `visit` for each stretch of `items` with the same key, such as the elements of one triplet.
template <typename Item, typename Key, typename Visit>
void for_each_stretch(std::span<const Item> items, const Key& key, const Visit& visit) {
  for (std::size_t begin = 0, end = 0; begin < items.size(); begin = end) {
    while (end < items.size() && key(items[end]) == key(items[begin])) ++end;
    visit(items.subspan(begin, end - begin));
  }
}

/// One thread's kernel.
class Kernel {
 public:
  /// Elements are kept where one frequency is within `window` (rad/s) of the sum of the other two.
  Kernel(const Mesh& mesh, const Phonons& phonons, const Polarisations& polarisations, const CubicLayout& layout,
         double window);

  /// The elements of the triplets filed under `star`, triplet by triplet. They last until the next call.
  std::span<Element> elements(int star);

  /// The floating-point operations so far, padding included.
  double flops() const { return transform_.flops() + contraction_.flops(); }

 private:
  const IrreduciblePoint& modes(int point) const { return phonons_.points[mesh_.star_of(point)]; }
  std::span<Element> elements_of(std::size_t triplet, int first_band, int end_band);

  void select();
  void compute_band(int band);
  void fetch_polarisations(int triplet, int band);
  void compute_plane(int band, std::span<const int> triplets);
  void average_and_weigh(std::size_t triplet);

  const Mesh& mesh_;
  const Phonons& phonons_;
  const Polarisations& polarisations_;
  int bands_;
  double window_;
  CubicTransform transform_;
  Contraction contraction_;
  std::vector<int> multiplet_start_;     // [star][band]
  std::vector<double> multiplet_share_;  // [star][band]: 1 / (size of the multiplet × frequency)

  int first_point_ = 0;
  std::vector<Partner> triplets_;
  std::vector<Element> elements_;
  std::vector<std::size_t> starts_;  // [triplet][band1]: into elements_
  std::vector<int> ys_, zs_;
  std::vector<double> multiplet_sums_;
};

}  // namespace viscoheat
