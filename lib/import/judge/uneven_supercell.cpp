#include "import/judge/uneven_supercell.hpp"

#include "core/error.hpp"
#include "crystal/sites.hpp"
#include "import/judge/kept_symmetry.hpp"

namespace viscoheat {
namespace {

template <int Order>
void judge_supercell(const ForeignTerms<Order>& given, const Structure& structure,
                     const std::vector<SymmetryOperation>& group, std::string_view order, bool for_transport,
                     Reporter& reporter) {
  // A change by 6% has doubled κ in a crystal of springs.
  constexpr double unnoticed = 0.005, tolerable = 0.02;
  if (!given.supercell) return;
  std::vector<SymmetryOperation> own = group;
  std::erase_if(own, [&](const SymmetryOperation& operation) { return !keeps_supercell(operation, *given.supercell); });
  if (own.size() == group.size()) return;
  const ForceTerms<Order> terms = given.unshared().lattice_terms(structure), averaged = group_average(terms, own);
  if (!(squared_norm(averaged) > least_kept_norm * squared_norm(terms))) return;  // they belong to another structure
  const double change =
      std::sqrt(std::max(0.0, 1 - squared_norm(group_average(averaged, group)) / squared_norm(averaged)));
  if (change < unnoticed) return;
  const std::string message = fmt::format(
      "the supercell of the {} constants has only {} of the crystal's {} symmetry operations, and is too small to hide "
      "that: an average over the others changes them by {:.2g}%, and can change κ far more",
      order, own.size(), group.size(), 100 * change);
  if (change < tolerable || !for_transport) return reporter.warn(message);
  fail(
      "{}. Use a larger supercell, or one with the crystal's symmetry. To go on with this one, --symmetry constants "
      "leaves out the average, and --symmetry structure takes it",
      message);
}

}  // namespace

void judge_supercells(const ForeignCrystal& crystal, const std::vector<SymmetryOperation>& group, bool for_transport,
                      Reporter& reporter) {
  judge_supercell(crystal.harmonic, crystal.structure, group, "harmonic", for_transport, reporter);
  judge_supercell(crystal.cubic, crystal.structure, group, "third-order", for_transport, reporter);
}

}  // namespace viscoheat
