#include "boltzmann/phonon_gas.hpp"

#include <Eigen/Geometry>
#include <utility>

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

constexpr double same_direction = 1e-6;

/// The rotations of the phonons as a group, and the part of it that a problem keeps.
struct Group {
  Group(const std::vector<Matrix3>& rotations, const Matrix3& axes, int kept_axes) : rotations(rotations) {
    for (const Matrix3& first : rotations)
      for (const Matrix3& second : rotations) table.push_back(index_of(first * second));
    inversion = index_of(-Matrix3::Identity());
    for (int g = 0; g < order(); ++g) {
      const Matrix3 moved = axes * rotations[g] - axes;
      if (moved.topRows(kept_axes).norm() < same_direction) kept.push_back(g);
    }
  }

  int order() const { return static_cast<int>(rotations.size()); }
  int times(int g, int h) const { return table[g * order() + h]; }
  int index_of(const Matrix3& rotation) const {
    for (int g = 0; g < order(); ++g)
      if ((rotations[g] - rotation).norm() < 1e-3) return g;
    fail("the rotations in the file must form a group that holds the inversion");
  }

  const std::vector<Matrix3>& rotations;
  std::vector<int> table, kept;
  int inversion;
};

/// A combination of the members of one multiplet that the kept symmetry leaves in place.
struct Function {
  long first;  // of the multiplet's columns in the file
  const RepresentationMatrices* matrices;
  Vector3 mixture;
};

/// The even functions, then the odd ones.
std::array<std::vector<Function>, 2> invariant_functions(const CompactMatrices& compact, const CompactMatrix& matrix,
                                                         const Group& group) {
  std::array<std::vector<Function>, 2> functions;
  long first = 0;
  for (const int label : matrix.multiplets) {
    const RepresentationMatrices& matrices = compact.representations[label];
    Matrix3 projector = Matrix3::Zero();
    for (const int g : group.kept) projector += matrices[g] / static_cast<double>(group.kept.size());
    const MatrixXd mixtures = range_of(projector);
    for (long n = 0; n < mixtures.cols(); ++n)
      functions.at(matrices[group.inversion].trace() > 0 ? 0 : 1).push_back({first, &matrices, mixtures.col(n)});
    first += dimension_of(matrices);
  }
  return functions;
}

/// The members of a function's multiplet at an irreducible mode.
Vector3 members_at(const CompactMatrix& matrix, const Function& function, long mode) {
  Vector3 members = Vector3::Zero();
  for (int p = 0; p < dimension_of(*function.matrices); ++p) members[p] = matrix.basis(mode, function.first + p);
  return members;
}

/// The operations that change nothing that is known of the modes at an irreducible point.
std::vector<int> stabiliser_of(const Phonons& phonons, int star, const CompactMatrices& compact,
                               const CompactMatrix& matrix) {
  const IrreduciblePoint& point = phonons.points[star];
  const auto keeps = [&](int g) {
    const auto fixed = [](const Matrix3& turn, const Vector3& vector, double floor) {
      return (turn * vector - vector).norm() <= 1e-8 * vector.norm() + floor;
    };
    if (!fixed(phonons.rotations[g], point.wavevector, 1)) return false;
    for (int band = point.first_band; band < point.bands(); ++band) {
      if (!fixed(phonons.rotations[g], point.velocity.col(band), 1e-6)) return false;
      for (long first = 0; const int label : matrix.multiplets) {
        const Function function{first, &compact.representations[label], Vector3::Zero()};
        if (!fixed((*function.matrices)[g], members_at(matrix, function, star * point.bands() + band), 1e-12))
          return false;
        first += dimension_of(*function.matrices);
      }
    }
    return true;
  };
  std::vector<int> stabiliser;
  for (int g = 0; g < std::ssize(phonons.rotations); ++g)
    if (keeps(g)) stabiliser.push_back(g);
  return stabiliser;
}

/// The pairs of modes: each is one operation applied to an irreducible mode.
struct Pairs {
  struct Pair {
    int star, band, operation;
    double weight;
  };
  std::vector<Pair> list;
  std::vector<int> index;  // by star and operation: the pair of band 0, though that band may be left out
};

Pairs pairs_of(const Phonons& phonons, const CompactMatrices& compact, const CompactMatrix& matrix,
               const Group& group) {
  constexpr int none = std::numeric_limits<int>::min();
  Pairs pairs{{}, std::vector<int>(phonons.points.size() * group.order(), none)};
  for (int star = 0; star < std::ssize(phonons.points); ++star) {
    const IrreduciblePoint& point = phonons.points[star];
    const std::vector<int> stabiliser = stabiliser_of(phonons, star, compact, matrix);
    int* index = &pairs.index[star * group.order()];
    for (int g = 0; g < group.order(); ++g) {
      if (index[g] != none) continue;
      double members = 0;
      for (const int h : group.kept)
        for (const int s : stabiliser)
          for (const int same = group.times(group.times(h, g), s);
               const int image : {same, group.times(group.inversion, same)})
            if (std::exchange(index[image], static_cast<int>(pairs.list.size()) - point.first_band) == none) ++members;
      for (int band = point.first_band; band < point.bands(); ++band)
        pairs.list.push_back({star, band, g, point.weight * members / group.order()});
    }
  }
  return pairs;
}

InScattering in_scattering(const std::vector<Function>& functions, const CompactMatrix& matrix, const Pairs& pairs,
                           const MatrixXd& linewidths) {
  const long count = std::ssize(functions);
  InScattering result{MatrixXd(pairs.list.size(), count), MatrixXd::Zero(count, count), {}};
  prefer_huge_pages(result.basis.data(), sizeof(double) * result.basis.size());
  std::vector<double> roots;
  for (const Pairs::Pair& pair : pairs.list) roots.push_back(std::sqrt(pair.weight * linewidths(pair.band, pair.star)));
  result.places.resize(count);
  parallel_for(count, [&](long m) {
    const Function& function = functions[m];
    const int dimension = dimension_of(*function.matrices);
    std::vector<Vector3> turned;
    for (const Matrix3& turn : *function.matrices) turned.emplace_back(turn.transpose() * function.mixture);
    for (long row = 0; const Pairs::Pair& pair : pairs.list) {
      double value = 0;
      for (int p = 0; p < dimension; ++p)
        value +=
            turned[pair.operation][p] * matrix.basis(pair.star * linewidths.rows() + pair.band, function.first + p);
      result.basis(row, m) = roots[row] * value;
      ++row;
    }
    for (long n = 0; n < count; ++n)
      for (int p = 0; p < dimension; ++p)
        for (int q = 0; q < dimension_of(*functions[n].matrices); ++q)
          result.kernel(m, n) +=
              function.mixture[p] * matrix.kernel(function.first + p, functions[n].first + q) * functions[n].mixture[q];
    result.places[m] = static_cast<double>(function.first) / static_cast<double>(matrix.basis.cols());
  });
  return result;
}

void add_mirrors(const Group& group, const Pairs& pairs, const Matrix3& axes, PhononGas& gas) {
  for (int g = 0; g < group.order(); ++g) {
    const Matrix3& turn = group.rotations[g];
    if (turn.determinant() > 0 || std::abs(turn.trace() - 1) > 1e-3) continue;
    const Vector3 normal = range_of(Matrix3((Matrix3::Identity() - turn) / 2)).col(0);
    std::vector<int>& images = gas.mirrors.emplace_back(axes * normal, std::vector<int>()).second;
    for (const Pairs::Pair& pair : pairs.list)
      images.push_back(pairs.index[pair.star * group.order() + group.times(g, pair.operation)] + pair.band);
  }
}

void check_conservation(const PhononGas& gas) {
  const Eigen::VectorXd out = gas.rates.cwiseProduct(gas.heat),
                        in = product(gas.even.basis, product(gas.even.kernel, overlaps(gas.even.basis, gas.heat)));
  if (!((out - in).norm() < 1e-7 * out.norm()))
    fail(
        "at {:g} K the collision matrix does not conserve energy, so it does not belong to these linewidths and "
        "frequencies: make the file again with scatter-diag --boltzmann",
        gas.temperature);
}

}  // namespace

MatrixXd InScattering::leading_kernel(double share) const {
  MatrixXd leading = kernel;
  for (long n = 0; n < leading.cols(); ++n)
    for (long m = 0; m < leading.cols(); ++m)
      if (places[n] >= share || places[m] >= share) leading(n, m) = 0;
  return leading;
}

const std::vector<int>* images_in(const Mirrors& mirrors, const Vector3& normal) {
  for (const auto& [own, images] : mirrors)
    if (own.cross(normal).norm() < 1e-4) return &images;
  return nullptr;
}

void fail_without_mirror(std::string_view walls) {
  fail(
      "the {} are no mirror plane of this crystal and mesh, so a mode has no mirror image: leave out their "
      "specularity, or turn the sample",
      walls);
}

void check_memory_for_modes(long modes, double bytes) {
  if (bytes > available_memory())
    fail(
        "the {} modes of this problem need {}, and {} is free: give scatter-diag a coarser --accuracy or mesh, or a "
        "lower --rank",
        modes, with_prefix(bytes, "B"), with_prefix(available_memory(), "B"));
}

void fail_unsound_matrix() { fail("the collision matrix gives no finite result: check the input"); }

void add_rates(const Eigen::VectorXd& rates, PhononGas& gas) {
  InScattering& even = gas.even;
  const long count = even.basis.cols();
  const Eigen::VectorXd loss = rates.cwiseProduct(gas.heat);
  if (loss.isZero(0)) return;
  append_columns(even.basis, loss / std::sqrt(loss.dot(gas.heat)));
  MatrixXd kernel = MatrixXd::Identity(count + 1, count + 1);
  kernel.topLeftCorner(count, count) = even.kernel;
  even.kernel = kernel;
  even.places.push_back(0);
  gas.rates += rates;
}

PhononGas phonon_gas(const Relaxons& relaxons, std::size_t row, const Matrix3& axes, int kept_axes,
                     std::optional<double> grain_size) {
  const Phonons& phonons = relaxons.phonons;
  const Spectrum& spectrum = relaxons.spectra.at(row);
  const CompactMatrix& matrix = relaxons.compact.at_temperature.at(row);
  const Group group(phonons.rotations, axes, kept_axes);
  const Pairs pairs = pairs_of(phonons, relaxons.compact, matrix, group);
  const MatrixXd linewidths = spectrum.linewidths.total();
  MatrixXd a = linewidths, b = linewidths;
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    a(mode.band, mode.star) = mode.a;
    b(mode.band, mode.star) = mode.b;
  });
  // A layer has no momentum across it; the trace of padding keeps the inverse finite.
  const Matrix3& inertia = spectrum.specific_momentum;
  const Matrix3 to_drift =
      inverse_of(inertia + 1e-12 * inertia.trace() * Matrix3::Identity()) / std::sqrt(spectrum.temperature);

  const long count = std::ssize(pairs.list);
  const auto functions = invariant_functions(relaxons.compact, matrix, group);
  // The solvers make about one copy of the bases.
  check_memory_for_modes(2 * count, 16.0 * static_cast<double>(count * (functions[0].size() + functions[1].size())));
  PhononGas gas{};
  gas.temperature = spectrum.temperature;
  gas.even = in_scattering(functions[0], matrix, pairs, linewidths);
  gas.odd = in_scattering(functions[1], matrix, pairs, linewidths);
  if (relaxons.compact.model != CompactMatrices::Model::truncated)  // then no coarser model leaves anything out
    for (InScattering* part : {&gas.even, &gas.odd}) part->places.assign(part->places.size(), 0);
  gas.on_mesh = !phonons.is_sample();
  gas.free_layer = relaxons.is_free_layer();
  Eigen::VectorXd speeds = Eigen::VectorXd::Zero(count);
  gas.heat = gas.rates = gas.frequencies = gas.ballistic_flux = gas.face_speeds = speeds;
  gas.velocity = gas.drift = MatrixXd::Zero(count, kept_axes);
  for (long n = 0; n < count; ++n) {
    const auto& [star, band, operation, weight] = pairs.list[n];
    const Matrix3 turn = axes * phonons.rotations[operation];
    const Vector3 own = phonons.points[star].velocity.col(band), velocity = turn * own;
    const Vector3 momentum = phonons.rotations[operation] * phonons.points[star].wavevector;
    const Vector3 drift = axes * Vector3(to_drift * momentum);
    gas.heat[n] = std::sqrt(weight) * a(band, star);
    gas.rates[n] = linewidths(band, star);
    gas.frequencies[n] = phonons.points[star].frequency[band];
    speeds[n] = own.norm();
    gas.face_speeds[n] = std::abs(velocity[2]);
    gas.ballistic_flux[n] = a(band, star) * a(band, star) * speeds[n];
    for (int axis = 0; axis < kept_axes; ++axis) {
      gas.velocity(n, axis) = velocity[axis];
      gas.drift(n, axis) = std::sqrt(weight) * b(band, star) * drift[axis];
    }
  }
  check_conservation(gas);
  if (grain_size) add_rates(speeds / *grain_size, gas);
  add_mirrors(group, pairs, axes, gas);
  return gas;
}

}  // namespace viscoheat
