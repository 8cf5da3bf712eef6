#include "scattering/triplets.hpp"

#include <algorithm>
#include <array>

namespace viscoheat {
namespace {

/// The lowest point that can be the second leg, once a leg in `star` has been turned onto its irreducible point.
template <std::size_t Legs>
int lowest_second_leg(const Mesh& mesh, int star, const std::array<int, Legs>& legs) {
  const std::vector<int>& stabiliser = mesh.stars()[star].stabiliser;
  int lowest = mesh.size();
  for (std::size_t first = 0; first < Legs; ++first) {
    if (mesh.star_of(legs[first]) != star) continue;
    for (std::size_t second = 0; second < Legs; ++second) {
      if (second == first) continue;
      const int turned = first == 0 ? legs[second] : mesh.image(mesh.operation_from(legs[first]), legs[second]);
      lowest = std::min(lowest, turned);
      if (stabiliser.size() == 1) continue;  // as for most stars; the table of images is too large for the cache
      for (const int g : stabiliser) lowest = std::min(lowest, mesh.image(g, turned));
    }
  }
  return lowest;
}

template <typename LegsOf>
std::vector<Partner> partners_of(const Mesh& mesh, int star, const LegsOf& legs_of) {
  std::vector<double> weights(mesh.size());
  // A point below the irreducible one is in a lower star.
  for (int second = mesh.stars()[star].point; second < mesh.size(); ++second) {
    if (mesh.star_of(second) < star) continue;
    const auto legs = legs_of(second);
    if (mesh.star_of(legs.back()) < star) continue;
    // Any leg could have come first, and those in this star are the ones that are counted here.
    const auto in_star = std::count_if(legs.begin(), legs.end(), [&](int leg) { return mesh.star_of(leg) == star; });
    weights[lowest_second_leg(mesh, star, legs)] += static_cast<double>(legs.size()) / static_cast<double>(in_star);
  }
  std::vector<Partner> partners;
  for (int point = 0; point < mesh.size(); ++point)
    if (weights[point] > 0) partners.push_back({point, weights[point] * mesh.stars()[star].size});
  return partners;
}

}  // namespace

std::vector<Partner> irreducible_pairs(const Mesh& mesh, int star) {
  const int first = mesh.stars()[star].point;
  return partners_of(mesh, star, [&](int second) { return std::array{first, second}; });
}

std::vector<Partner> irreducible_triplets(const Mesh& mesh, int star) {
  const int first = mesh.stars()[star].point;
  return partners_of(mesh, star, [&](int second) { return std::array{first, second, mesh.third(first, second)}; });
}

double normal_share(const Mesh& mesh, int first, int second, int third) {
  int normal = 0, all = 0;
  for (const Vector3i& q1 : mesh.shortest_images(first))
    for (const Vector3i& q2 : mesh.shortest_images(second))
      for (const Vector3i& q3 : mesh.shortest_images(third)) {
        normal += static_cast<int>((q1 + q2 + q3).isZero());
        ++all;
      }
  return static_cast<double>(normal) / all;
}

}  // namespace viscoheat
