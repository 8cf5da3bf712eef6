#include "phonon/mesh.hpp"

#include "core/parallel.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {

Matrix3 mesh_steps(Matrix3 reciprocal_lattice, const Vector3i& divisions) {
  for (int n = 0; n < 9; ++n) reciprocal_lattice(n) *= 1.0 / divisions[n / 3];
  return reciprocal_lattice;
}

Mesh::Mesh(const Matrix3& reciprocal_lattice, const Vector3i& divisions, std::vector<LaueOperation> group)
    : Stars(std::move(group), {}),
      divisions_(divisions),
      steps_(mesh_steps(reciprocal_lattice, divisions)),
      points_(divisions.prod()) {
  places_.resize(points_.size());
  wavevectors_.resize(points_.size());
  for (int point = 0; point < size(); ++point) {
    points_[point].address = {point / (divisions[1] * divisions[2]), point / divisions[2] % divisions[1],
                              point % divisions[2]};
    points_[point].opposite = index(-address(point));
  }
  tabulate_group();
  const ShortestImages zone(reciprocal_lattice);
  for (int point = 0; point < size(); ++point) {
    if (star_of(point) >= 0) continue;
    std::vector<Vector3i> shortest = zone(steps_ * address(point).cast<double>());
    for (Vector3i& shift : shortest) shift = address(point) + shift.cwiseProduct(divisions);
    add_star(point, shortest);
  }
}

void Mesh::tabulate_group() {
  const int order = static_cast<int>(group_.size());
  for (const LaueOperation& operation : group_)
    for (int other = 0; other < order; ++other)
      if ((operation.on_mesh * group_[other].on_mesh).isIdentity()) inverses_.push_back(other);
  images_.resize(points_.size() * order);
  const long per_plane = size() / divisions_[0];
  parallel_for(divisions_[0], [&](long plane) {
    for (long point = plane * per_plane; point < (plane + 1) * per_plane; ++point)
      for (int g = 0; g < order; ++g) images_[point * order + g] = index(group_[g].on_mesh * points_[point].address);
  });
}

void Mesh::add_star(int point, const std::vector<Vector3i>& shortest) {
  Star star{point, 0, {}};
  for (int g = 0; g < static_cast<int>(group_.size()); ++g) {
    const int member = image(g, point);
    if (member == point) star.stabiliser.push_back(g);
    if (star_of(member) >= 0) continue;
    ++star.size;
    places_[member] = {static_cast<int>(stars_.size()), g};
    points_[member].first_shortest = static_cast<int>(shortest_.size());
    points_[member].shortest_count = static_cast<int>(shortest.size());
    Vector3i total = Vector3i::Zero();
    for (const Vector3i& tied : shortest) total += shortest_.emplace_back(group_[g].on_mesh * tied);
    wavevectors_[member] = steps_ * total.cast<double>() / static_cast<double>(shortest.size());
  }
  stars_.push_back(std::move(star));
}

int Mesh::index(const Vector3i& address) const {
  int index = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int remainder = address[axis] % divisions_[axis];
    index = index * divisions_[axis] + (remainder < 0 ? remainder + divisions_[axis] : remainder);
  }
  return index;
}

int Mesh::third(int first, int second) const {
  int index = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int rest = address(opposite(first))[axis] - address(second)[axis];
    index = index * divisions_[axis] + (rest < 0 ? rest + divisions_[axis] : rest);
  }
  return index;
}

Matrix3 Mesh::variance(int point) const {
  Matrix3 total = Matrix3::Zero();
  for (const Vector3i& tied : shortest_images(point)) {
    const Vector3 offset = steps_ * tied.cast<double>() - wavevector(point);
    total += offset * offset.transpose();
  }
  return total / static_cast<double>(shortest_images(point).size());
}

Vector3 Mesh::fractional(int point) const {
  return address(point).cast<double>().cwiseQuotient(divisions_.cast<double>());
}

}  // namespace viscoheat
