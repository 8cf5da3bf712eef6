#include "import/frames/frame_collector.hpp"

#include <set>

#include "core/error.hpp"
#include "crystal/bonds.hpp"
#include "crystal/isotopes.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

/// An atom may be this share of the shortest bond from its site. Crystals melt at about half of it.
constexpr double furthest_from_site = 0.4;
/// A displacement below this is the rounding of a file, and a cell that is further off is another one.
constexpr double rounded_position = 1e-4 * angstrom, rounded_cell = 5e-3 * angstrom;
constexpr double most_force_components = 1e8;

/// Returns that step. Where up to two atoms are displaced the others show it, and a fit is far quicker if their steps
/// are then exactly zero.
Vector3 remove_common_step(Eigen::Matrix3Xd& steps) {
  for (long still = 0; still < 3 && steps.cols() > 4; ++still) {
    const Eigen::Matrix3Xd others = steps.colwise() - steps.col(still);
    if ((others.colwise().norm().array() > rounded_position).count() > 2) continue;
    Vector3 common = steps.col(still);
    for (long n = 0; n < steps.cols(); ++n)
      steps.col(n) = (others.col(n).norm() > rounded_position ? 1 : 0) * others.col(n);
    return common;
  }
  Vector3 mean = steps.rowwise().mean();
  steps.colwise() -= mean;
  return mean;
}

}  // namespace

FrameCollector::FrameCollector(Structure crystal)
    : crystal_(std::move(crystal)), nearest_(shortest_distance(crystal_)) {
  for (Atom& atom : crystal_.atoms) atom.species = likely_element(atom).value_or("");
}

Structure FrameCollector::in_supercell(const Structure& frame) {
  Matrix3i matrix;
  for (int axis = 0; axis < 3; ++axis) {
    const auto cell = lattice_point(crystal_.lattice, frame.lattice.col(axis), rounded_cell);
    if (!cell)
      fail("its cell is not made of whole cells of the crystal. It may be strained or turned, or be in another unit");
    matrix.col(axis) = *cell;
  }
  if (supercell_.sites.empty()) supercell_.matrix = matrix;
  const double room = Supercell{matrix, {}}.repeats() * crystal_.size();
  if (std::abs(room - frame.size()) > 0.5)
    fail("it has {} atoms, and its cell has room for {:.0f}", frame.size(), room);
  if (!same_supercell(supercell_.matrix, matrix))
    fail("its supercell is not that of the first, and a fit has only one");
  Structure exact{crystal_.lattice * matrix.cast<double>(), frame.atoms};
  const Matrix3 unstrained = exact.lattice * inverse_of(frame.lattice);
  for (Atom& atom : exact.atoms) atom = {element_of(atom.species), unstrained * atom.position};
  return exact;
}

std::optional<FrameCollector::Placing> FrameCollector::placed(const Structure& frame, const Vector3& shift) const {
  const Matrix3 basis = reduced_basis(crystal_.lattice), inverse = inverse_of(basis);
  Placing placing{{}, Eigen::Matrix3Xd::Constant(3, frame.size(), INFINITY), shift};
  std::set<std::pair<int, std::array<int, 3>>> taken;
  const CellClasses classes(supercell_.matrix);
  for (int n = 0; const Atom& atom : frame.atoms) {
    int nearest = 0;
    for (int other = 0; other < crystal_.size(); ++other) {
      const Atom& site = crystal_.atoms[other];
      const Vector3 apart = atom.position + shift - site.position,
                    step = apart - basis * Vector3((inverse * apart).array().round());
      if ((site.species.empty() || site.species == atom.species) && step.norm() < placing.steps.col(n).norm()) {
        placing.steps.col(n) = step;
        nearest = other;
      }
    }
    const auto cell =
        lattice_point(crystal_.lattice,
                      atom.position + shift - crystal_.atoms[nearest].position - placing.steps.col(n++), rounded_cell);
    if (!cell || !taken.emplace(nearest, classes(*cell)).second) return std::nullopt;
    placing.sites.push_back({nearest, *cell});
  }
  placing.shift -= remove_common_step(placing.steps);
  if (placing.steps.colwise().norm().maxCoeff() > furthest_from_site * nearest_) return std::nullopt;
  return placing;
}

FrameCollector::Placing FrameCollector::best_placing(const Structure& frame) const {
  std::optional<Placing> best = placed(frame, shift_);
  if (best && !steps_.empty()) return std::move(*best);
  for (const Atom& site : crystal_.atoms)
    if (std::optional<Placing> other = placed(frame, site.position - frame.atoms.front().position);
        other && (!best || other->steps.norm() < 0.99 * best->steps.norm()))
      best = std::move(other);
  if (!best)
    fail(
        "its atoms are not one to each site of the crystal, and within {:.2g} Å of it. It may be of another structure, "
        "or have melted",
        furthest_from_site * nearest_ / angstrom);
  return std::move(*best);
}

void FrameCollector::add(const AtomFrame& frame) {
  const Placing placing = best_placing(in_supercell(frame.structure));
  if (!placing.steps.isZero(0) &&
      std::ranges::all_of(frame.forces, [](const Vector3& force) { return force.isZero(0); }))
    fail("its atoms are displaced, but all its forces are zero: the calculator has not run");
  shift_ = placing.shift;
  if (supercell_.sites.empty()) supercell_.sites = placing.sites;
  const SiteNumbers number_of(supercell_);
  const std::size_t start = steps_.size();
  if (static_cast<double>(start) > most_force_components)
    fail("the limit is {:.2g} components of force", most_force_components);
  steps_.resize(start + placing.steps.size());
  forces_.resize(steps_.size());
  for (long n = 0; const Site& site : placing.sites) {
    const long place = static_cast<long>(start) + 3 * number_of(site);
    Vector3::Map(&steps_[place]) = placing.steps.col(n);
    Vector3::Map(&forces_[place]) = frame.forces[n++];
  }
}

ForceSet FrameCollector::force_set() const {
  const long rows = 3L * supercell_.size(), columns = std::ssize(steps_) / rows;
  return {supercell_, Eigen::MatrixXd::Map(steps_.data(), rows, columns),
          Eigen::MatrixXd::Map(forces_.data(), rows, columns)};
}

}  // namespace viscoheat
