#include "monte_carlo/modes/linear_sound.hpp"

#include "phonon/dynamical_matrix.hpp"

namespace viscoheat {
namespace {

/// Σ Φ R over all bonds R, for each component of R.
std::array<Matrix3, 3> first_moments(const Crystal& crystal) {
  const std::vector<Atom>& atoms = crystal.structure.atoms;
  const BlochMatrix at_gamma = dynamical_matrix(crystal, Vector3::Zero());
  std::array<Matrix3, 3> moments;
  for (int axis = 0; axis < 3; ++axis) {
    moments.at(axis).setZero();
    for (long i = 0; i < std::ssize(atoms); ++i)
      for (long j = 0; j < std::ssize(atoms); ++j)
        moments.at(axis) +=
            std::sqrt(atoms[i].mass * atoms[j].mass) * at_gamma.gradient.at(axis).block<3, 3>(3 * i, 3 * j).imag();
  }
  return moments;
}

/// The lattice vectors that are no longer than the longest of a shortest basis. The group maps them onto each other.
std::vector<Vector3> nearest_images(const Matrix3& lattice) {
  const Matrix3 basis = reduced_basis(lattice);
  const auto reach = static_cast<int>(lengths_of(basis).maxCoeff() / lengths_of(basis).minCoeff()) + 2;
  std::vector<Vector3> images;
  for (int x = -reach; x <= reach; ++x)
    for (int y = -reach; y <= reach; ++y)
      for (int z = -reach; z <= reach; ++z)
        if (const Vector3 image = basis * Vector3(x, y, z);
            !image.isZero(0) && image.norm() < 1.001 * lengths_of(basis).maxCoeff())
          images.push_back(image);
  return images;
}

}  // namespace

Crystal with_linear_sound(Crystal crystal) {
  const Structure& structure = crystal.structure;
  const std::array<Matrix3, 3> moments = first_moments(crystal);
  const std::vector<Vector3> images = nearest_images(structure.lattice);
  Matrix3 spread = Matrix3::Zero();
  for (const Vector3& image : images) spread += structure.size() * image * image.transpose();
  for (const Vector3& image : images) {
    const Vector3 shares = inverse_of(spread) * image;
    const Matrix3 value = -(shares[0] * moments[0] + shares[1] * moments[1] + shares[2] * moments[2]);
    const Vector3i cell = (inverse_of(structure.lattice) * image).array().round().cast<int>();
    for (int atom = 0; atom < structure.size(); ++atom)
      crystal.harmonic.push_back({{Site{atom}, Site{atom, cell}}, (value - value.transpose()) / 2});
  }
  return crystal;
}

}  // namespace viscoheat
