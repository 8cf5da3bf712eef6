#include "displace/displaced_set.hpp"

#include "algebra/quasi_random.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "crystal/bonds.hpp"
#include "crystal/lattice.hpp"
#include "displace/compact_supercell.hpp"
#include "fitting/force_fit.hpp"
#include "import/judge/primitive.hpp"
#include "import/supercell.hpp"

namespace viscoheat {
namespace {

/// Choices. Without a cutoff, the supercell holds a ball with the room of so many atoms, which in silicon reaches past
/// the third neighbours.
constexpr double atoms_within_usual_reach = 24;
constexpr int most_chosen_atoms = 1000;
/// The amplitudes are these shares of the shortest bond, as in the example silicon and diamond. The larger one lets the
/// fourth order's forces stand out of the noise.
constexpr double usual_amplitude = 0.02, amplitude_for_fourth_order = 0.045;
/// Each constant gets so many forces, so that it takes up only a small part of their noise.
constexpr double forces_for_each_constant = 4;
constexpr long least_pairs = 3;

Structure chosen_supercell(const Structure& structure, const Structure& primitive, const DisplacementWishes& wishes,
                           Reporter& reporter) {
  const double usual = std::cbrt(3 * atoms_within_usual_reach * primitive.volume() / (4 * pi * primitive.size())),
               given = std::max(wishes.cutoff.value_or(0), wishes.quartic_cutoff.value_or(0)),
               reach = std::max(given, wishes.cutoff ? 0 : usual);
  Structure supercell =
      wishes.supercell
          ? repeated(structure, *wishes.supercell)
          : repeated(primitive, compact_supercell(primitive, 2 * reach, usual_symmetry_tolerance, most_chosen_atoms));
  const double period = shortest_period(supercell.lattice);
  reporter.note(fmt::format(
      "the supercell has {} atoms, which are {:.3g} Å from their own images{}", supercell.size(), period / angstrom,
      wishes.supercell
          ? ""
          : fmt::format(". It is the smallest with the crystal's symmetry in which that is over twice {:.3g} Å",
                        reach / angstrom)));
  if (period < 2 * given)
    reporter.warn(fmt::format(
        "that is under twice the cutoff of {:.3g} Å, so the fit cannot tell the furthest atoms from their images",
        given / angstrom));
  std::ranges::stable_sort(supercell.atoms, {}, [&](const Atom& atom) {
    return std::ranges::find_if(structure.atoms, [&](const Atom& first) { return first.is_like(atom); }) -
           structure.atoms.begin();
  });
  for (Atom& atom : supercell.atoms)
    atom.position -=
        supercell.lattice * Vector3(((inverse_of(supercell.lattice) * atom.position).array() + 1e-6).floor());
  return supercell;
}

double chosen_amplitude(const Structure& primitive, const DisplacementWishes& wishes, Reporter& reporter) {
  const double bond = shortest_distance(primitive);
  if (wishes.amplitude.value_or(0) > 0.15 * bond)
    fail(
        "an amplitude of {:.3g} Å is too large for force constants: the limit is 15% of the shortest bond, which has "
        "{:.3g} Å",
        *wishes.amplitude / angstrom, bond / angstrom);
  if (wishes.amplitude.value_or(bond) < 1e-3 * angstrom)
    fail("an amplitude under 0.001 Å would be lost in the digits of a file");
  if (std::min(wishes.cutoff.value_or(INFINITY), wishes.quartic_cutoff.value_or(INFINITY)) < bond)
    fail("a cutoff must reach the nearest neighbours, which are {:.3g} Å apart", bond / angstrom);
  const double amplitude =
      wishes.amplitude.value_or((wishes.quartic_cutoff ? amplitude_for_fourth_order : usual_amplitude) * bond);
  reporter.note(fmt::format("the atoms move by {:.3g} Å, which is {:.2g}% of the shortest bond{}", amplitude / angstrom,
                            100 * amplitude / bond,
                            wishes.amplitude
                                ? ""
                                : fmt::format(": the {} order then stands out of the noise, and higher ones stay small",
                                              wishes.quartic_cutoff ? "fourth" : "third")));
  return amplitude;
}

long chosen_count(const Structure& primitive, const Structure& supercell, const DisplacementWishes& wishes,
                  Reporter& reporter) {
  const FitSettings settings{.order = wishes.quartic_cutoff ? 4 : 3,
                             .cutoff = wishes.cutoff,
                             .quartic_cutoff = wishes.quartic_cutoff.value_or(INFINITY)};
  const std::array<long, max_order> constants = constants_to_fit(primitive, locate(primitive, supercell), settings);
  const double each_cell = std::max(3.0 * supercell.size() - 3, 1.0),
               fixing =
                   static_cast<double>(std::max(constants[0] + constants[2], constants[1] + constants[3])) / each_cell;
  // One more pair is left out, to test the fit on.
  const long needed = 2 * std::max(least_pairs, std::lround(std::ceil(forces_for_each_constant * fixing)) + 1),
             count = wishes.count.value_or(needed);
  if (count > most_displaced_cells)
    fail("the fit would need {} cells, and the limit is {}: give a shorter --cutoff", count, most_displaced_cells);
  reporter.note(fmt::format(
      "the fit has {} harmonic constants, {} of the third order{}. With {:g} forces for each, that takes {} cells, in "
      "opposite pairs{}",
      constants[1], constants[2], wishes.quartic_cutoff ? fmt::format(" and {} of the fourth", constants[3]) : "",
      forces_for_each_constant, needed, wishes.cutoff ? "" : ". A --cutoff would need fewer"));
  if (static_cast<double>(count) < 2 * fixing)
    reporter.warn(fmt::format("{} cells may be too few to fix those constants", count));
  return count;
}

}  // namespace

DisplacedSet::DisplacedSet(const Structure& structure, const DisplacementWishes& wishes, Reporter& reporter)
    : undisplaced_{{}, {}, wishes.cutoff, wishes.quartic_cutoff}, seed_(wishes.seed) {
  const Structure primitive = primitive_of(structure, primitive_matrix(structure, usual_symmetry_tolerance));
  refuse_wire(primitive);
  if (const std::optional<Bond> bond = incredible_bond(primitive))
    reporter.warn(fmt::format("its tightest bond has {:.3g} Å, where {:.3g} Å would be usual: check its unit of length",
                              bond->length / angstrom, bond->expected / angstrom));
  undisplaced_.structure = chosen_supercell(structure, primitive, wishes, reporter);
  if (wishes.count == 0) return;
  amplitude_ = chosen_amplitude(primitive, wishes, reporter);
  count_ = chosen_count(primitive, undisplaced_.structure, wishes, reporter);
}

// The components are normal, by the method of Box and Muller.
AtomFrame DisplacedSet::cell(long number) const {
  AtomFrame frame = undisplaced_;
  const std::uint64_t key = subkey(scrambled(seed_), number / 2);
  Eigen::Matrix3Xd steps(3, frame.structure.size());
  for (long n = 0; n < steps.size(); ++n)
    steps(n) =
        std::sqrt(-2 * std::log(1 - lot_of(subkey(key, 2 * n)))) * std::cos(2 * pi * lot_of(subkey(key, 2 * n + 1)));
  if (steps.cols() > 1) steps.colwise() -= Vector3(steps.rowwise().mean());
  steps *= (number % 2 == 0 ? 1 : -1) * amplitude_ * std::sqrt(steps.cols()) / steps.norm();
  for (long n = 0; Atom & atom : frame.structure.atoms) atom.position += steps.col(n++);
  return frame;
}

}  // namespace viscoheat
