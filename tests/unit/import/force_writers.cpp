#include "import/force_writers.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat::test {
namespace {

std::vector<Vector3> steps_along_axes() {
  std::vector<Vector3> steps;
  for (const double length : {0.03 * angstrom, -0.03 * angstrom})
    for (int axis = 0; axis < 3; ++axis) steps.emplace_back(length * Vector3::Unit(axis));
  return steps;
}

std::string in_unit(const Vector3& vector, double unit, const char* separator = ", ") {
  return listed(Vector3(vector / unit), separator, "{:.14e}");
}

double force_unit(const Calculator& calculator) { return calculator.stiffness * calculator.length; }

/// The rows of a list within a list.
std::string yaml_table(const std::vector<Vector3>& rows, double unit) {
  std::string text;
  for (const Vector3& row : rows) text += fmt::format("  {} - [{}]\n", text.empty() ? '-' : ' ', in_unit(row, unit));
  return text;
}

}  // namespace

ModelSupercell::ModelSupercell(const Crystal& crystal, const Matrix3i& matrix, std::mt19937& random)
    : crystal_(crystal), matrix_(matrix) {
  for (int atom = 0; atom < crystal.structure.size(); ++atom)
    for (int n = 0; n < 512; ++n)
      if (const Vector3i cell(n % 8, n / 8 % 8, n / 64); site_of(atom, cell) < 0) sites_.emplace_back(atom, cell);
  std::shuffle(sites_.begin(), sites_.end(), random);
  for (int site = 0; site < std::ssize(sites_); ++site) {
    const auto place = [&](const auto& terms) {
      for (const auto& term : terms) {
        if (term.legs[0].atom != sites_[site].first) continue;
        PlacedTerm& placed = terms_.emplace_back(PlacedTerm{term.value.data(), {}});
        for (const Site& leg : term.legs) placed.sites.push_back(site_of(leg.atom, sites_[site].second + leg.cell));
      }
    };
    place(crystal.harmonic);
    place(crystal.cubic);
    place(crystal.quartic);
  }
}

int ModelSupercell::site_of(int atom, const Vector3i& cell) const {
  const CellClasses classes(matrix_);
  const std::array<int, 3> wanted = classes(cell);
  for (int site = 0; site < std::ssize(sites_); ++site)
    if (sites_[site].first == atom && classes(sites_[site].second) == wanted) return site;
  return -1;
}

Structure ModelSupercell::structure() const {
  const Structure& own = crystal_.structure;
  Structure supercell{own.lattice * matrix_.cast<double>(), {}};
  for (const auto& [atom, cell] : sites_)
    supercell.atoms.emplace_back(own.atoms[atom]).position += own.lattice * cell.cast<double>();
  return supercell;
}

Supercell ModelSupercell::sites() const {
  Supercell supercell{matrix_, {}};
  for (const auto& [atom, cell] : sites_) supercell.sites.push_back({atom, cell});
  return supercell;
}

Displaced ModelSupercell::with_forces(std::vector<std::pair<int, Vector3>> moves) const {
  std::vector<Vector3> steps(sites_.size(), Vector3::Zero()), forces = steps;
  for (const auto& [site, step] : moves) steps[site] += step;
  for (const PlacedTerm& term : terms_) {
    if (std::any_of(term.sites.begin() + 1, term.sites.end(), [&](int site) { return steps[site].isZero(0); }))
      continue;
    const auto order = static_cast<int>(term.sites.size());
    for (int n = 0; n < components_of(order); ++n) {
      double part = term.value[n];
      int rest = n;
      for (int leg = order - 1; leg > 0; --leg, rest /= 3) part *= steps[term.sites[leg]][rest % 3] / leg;
      forces[term.sites[0]][rest] -= part;
    }
  }
  return {std::move(moves), forces};
}

std::vector<Displaced> ModelSupercell::singles() const {
  std::vector<Displaced> cells;
  for (int atom = 0; atom < crystal_.structure.size(); ++atom)
    for (const Vector3& step : steps_along_axes())
      cells.push_back(with_forces({{site_of(atom, Vector3i::Zero()), step}}));
  return cells;
}

std::vector<Displaced> ModelSupercell::pairs(double cutoff) const {
  const Structure supercell = structure();
  const ShortestImages images(supercell.lattice);
  std::vector<Displaced> cells = singles();
  for (const Displaced& single : singles())
    for (int site = 0; site < supercell.size(); ++site)
      for (const Vector3& step : steps_along_axes()) {
        const int first = single.moves.front().first;
        Displaced& cell = cells.emplace_back(with_forces({single.moves.front(), {site, step}}));
        const Vector3i shift = images(supercell.bond(first, site, Vector3i::Zero())).front();
        if (supercell.bond(first, site, shift).norm() > cutoff) cell.forces.assign(sites_.size(), Vector3::Zero());
      }
  return cells;
}

std::vector<Displaced> ModelSupercell::shaken(int count, std::mt19937& random) const {
  std::normal_distribution<double> normal(0, 0.02 * angstrom);
  std::vector<Displaced> cells;
  while (std::ssize(cells) < count) {
    std::vector<std::pair<int, Vector3>> moves;
    moves.reserve(sites_.size());
    for (int site = 0; site < std::ssize(sites_); ++site)
      moves.emplace_back(site, Vector3{normal(random), normal(random), normal(random)});
    cells.push_back(with_forces(moves));
  }
  return cells;
}

std::string yaml_head(const Crystal& crystal, const ModelSupercell& main, const Calculator& calculator,
                      const ModelSupercell* harmonic) {
  const auto section = [&](const char* key, const Structure& cell) {
    return yaml_cell(key, cell.lattice, cell.atoms, calculator.length);
  };
  return fmt::format("phono3py:\n  calculator: {}\n", calculator.name) + section("primitive_cell", crystal.structure) +
         section("supercell", main.structure()) +
         (harmonic != nullptr ? section("phonon_supercell", harmonic->structure()) : "");
}

std::string yaml_systematic(const std::vector<Displaced>& cells, const Calculator& calculator, bool with_forces) {
  const auto entry = [&](const Displaced& cell, const char* indent) {
    const auto& [site, step] = cell.moves.back();
    const bool listed_alone = cell.moves.size() == 2 && !with_forces;
    std::string text = fmt::format("{0}- atom: {1}\n{0}  {2}:\n{0}  {3} [{4}]\n", indent, site + 1,
                                   listed_alone ? "displacements" : "displacement", listed_alone ? '-' : ' ',
                                   in_unit(step, calculator.length));
    if (!with_forces) return text;
    text += fmt::format("{}  forces:\n", indent);
    for (const Vector3& force : cell.forces)
      text += fmt::format("{}  - [{}]\n", indent, in_unit(force, force_unit(calculator)));
    return text;
  };
  std::string text;
  for (const Displaced& single : cells) {
    if (single.moves.size() > 1) break;
    std::string partners;
    for (const Displaced& pair : cells)
      if (pair.moves.size() == 2 && pair.moves.front() == single.moves.front()) partners += entry(pair, "  ");
    text += entry(single, "") + (partners.empty() ? "" : "  paired_with:\n" + partners);
  }
  return text;
}

std::string yaml_dataset(const std::vector<Displaced>& cells, const Calculator& calculator, bool with_forces) {
  std::string displacements = "  displacements:\n", forces = "  forces:\n";
  for (const Displaced& cell : cells) {
    std::vector<Vector3> steps;
    steps.reserve(cell.moves.size());
    for (const auto& [site, step] : cell.moves) steps.push_back(step);
    displacements += yaml_table(steps, calculator.length);
    forces += yaml_table(cell.forces, force_unit(calculator));
  }
  return with_forces ? displacements + forces : displacements;
}

std::string forces_text(const std::vector<Displaced>& cells, const Calculator& calculator) {
  std::string text;
  for (int number = 0; const Displaced& cell : cells) {
    const bool six_columns = cell.moves.size() > 2;
    if (!six_columns) text += fmt::format("# File: {}\n", ++number);
    for (const auto& [site, step] : cell.moves)
      if (!six_columns) text += fmt::format("# {} {}\n", site + 1, in_unit(step, calculator.length, " "));
    for (std::size_t site = 0; site < cell.forces.size(); ++site)
      text += (six_columns ? in_unit(cell.moves[site].second, calculator.length, " ") + " " : "") +
              in_unit(cell.forces[site], force_unit(calculator), " ") + "\n";
  }
  return text;
}

std::string force_sets_text(const std::vector<Displaced>& cells, const Calculator& calculator) {
  if (cells.front().moves.size() > 1) return forces_text(cells, calculator);
  std::string text = fmt::format("{:<5}\n{:<5}\n", cells.front().forces.size(), cells.size());
  for (const Displaced& cell : cells) {
    const auto& [site, step] = cell.moves.front();
    text += fmt::format("\n{:<5}\n  {}\n", site + 1, in_unit(step, calculator.length, " "));
    for (const Vector3& force : cell.forces) text += fmt::format("  {}\n", in_unit(force, force_unit(calculator), " "));
  }
  return text;
}

}  // namespace viscoheat::test
