#include "displace/calculator_inputs.hpp"

#include "core/strings.hpp"
#include "crystal/isotopes.hpp"
#include "crystal/lattice.hpp"
#include "crystal/symmetry.hpp"
#include "import/foreign.hpp"
#include "import/frames/extended_xyz.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {
namespace {

/// Of wavevectors. A shift of 1 is half a step.
struct ElectronMesh {
  Vector3 divisions, shifts;

  /// Whether the rotations of the structure take the mesh of a supercell with this lattice to itself.
  bool keeps_symmetry(const Structure& structure, const Matrix3& lattice) const {
    const Matrix3 steps = inverse_of(lattice * divisions.asDiagonal()).transpose();
    return std::ranges::all_of(space_group(structure, usual_symmetry_tolerance),
                               [&](const SymmetryOperation& operation) {
                                 const Matrix3 turn = inverse_of(steps) * operation.cartesian * steps;
                                 const Vector3 moved = (turn * shifts - shifts) / 2;
                                 return (turn.array() - turn.array().round()).abs().sum() +
                                            (moved.array() - moved.array().round()).abs().sum() <
                                        0.02;
                               });
  }
};

/// A mesh of n wavevectors along each axis is as good as a supercell of n cells. The new one is at least as wide, but
/// for a margin that spares a whole further division. Forces would have only the symmetry of the mesh, so it may lose
/// its shift or gain divisions to keep that of the crystal.
std::string scaled_mesh(const std::string& line, const Structure& structure, const Matrix3& lattice) {
  LineReader reader(line);
  ElectronMesh mesh;
  reader.line("the mesh of K_POINTS");
  for (double& count : mesh.divisions) count = reader.integer(1, 1000);
  for (double& shift : mesh.shifts) shift = reader.integer(0, 1);
  const double width = shortest_period(structure.lattice * mesh.divisions.asDiagonal());
  mesh.divisions = (width / lengths_of(lattice).array() - 0.1).ceil().max(1);
  const Vector3 even = Vector3::Constant(mesh.divisions.maxCoeff()), none = Vector3::Zero();
  const std::array<ElectronMesh, 4> choices = {{mesh, {mesh.divisions, none}, {even, mesh.shifts}, {even, none}}};
  const auto chosen =
      std::ranges::find_if(choices, [&](const ElectronMesh& own) { return own.keeps_symmetry(structure, lattice); });
  if (chosen != choices.end()) mesh = *chosen;
  return fmt::format("{} {}", listed(mesh.divisions, " ", "{:.0f}"), listed(mesh.shifts, " ", "{:.0f}"));
}

void scale_to_cell(PwInput& input, const Structure& cell) {
  const Structure own = input.structure();
  if ((own.lattice - cell.lattice).norm() < 1e-6 * angstrom) return;
  const double growth = static_cast<double>(cell.size()) / own.size();
  if (const auto bands = input.number("nbnd"))
    input.set("system", "nbnd", fmt::format("{:.0f}", std::ceil(growth * *bands)));
  for (const char* key : {"tot_charge", "tot_magnetization"})
    if (const auto value = input.number(key); value && *value != -1)
      input.set("system", key, fmt::format("{:g}", growth * *value));
  for (const char* key : {"nr1", "nr2", "nr3", "nr1s", "nr2s", "nr3s"}) input.unset(key);
  for (PwInput::Card& card : input.cards) {
    if (card.name != "k_points" || card.option == "gamma") continue;
    if (card.option != "automatic" || card.lines.empty())
      fail("its K_POINTS must be automatic or gamma, to suit a supercell");
    card.lines = {scaled_mesh(card.lines.front(), own, cell.lattice)};
  }
}

/// The atom's own, or else the only one for its element.
std::string pw_label(const Atom& atom, const PwInput::Card& species) {
  std::vector<std::string> labels;
  for (const std::string& line : species.lines) {
    std::string label(LineReader(line).line("a species").word());
    if (label == atom.species) return label;
    if (element_of(label) == element_of(atom.species)) labels.push_back(std::move(label));
  }
  if (labels.size() != 1)
    fail("its ATOMIC_SPECIES must have one line for {}, and has {}", excerpt(atom.species), labels.size());
  return labels.front();
}

}  // namespace

FileSet pw_files(PwInput input, const Structure& cell, const std::string& name) {
  if (input.card("atomic_positions") != nullptr) scale_to_cell(input, cell);
  const PwInput::Card* species = input.card("atomic_species");
  if (species == nullptr || input.card("k_points") == nullptr) fail("it needs ATOMIC_SPECIES and K_POINTS");
  PwInput::Card vectors{"cell_parameters", "angstrom", {}}, positions{"atomic_positions", "angstrom", {}};
  for (const Vector3 vector : cell.lattice.colwise()) vectors.lines.push_back(in_angstrom(vector));
  for (const Atom& atom : cell.atoms)
    positions.lines.push_back(fmt::format("{:3} {}", pw_label(atom, *species), in_angstrom(atom.position)));
  input.set("system", "ntyp", std::to_string(species->lines.size()));
  for (const char* card : {"cell_parameters", "atomic_positions", "atomic_velocities", "atomic_forces", "constraints"})
    std::erase_if(input.cards, [&](const PwInput::Card& own) { return own.name == card; });
  input.cards.insert(input.cards.end(), {vectors, positions});
  for (const char* key : {"celldm", "a", "b", "c", "cosab", "cosac", "cosbc", "restart_mode", "outdir", "wfcdir"})
    input.unset(key);
  input.set("control", "calculation", "'scf'");
  input.set("control", "prefix", "'" + name + "'");
  input.set("control", "tprnfor", ".true.");
  input.set("system", "ibrav", "0");
  input.set("system", "nat", std::to_string(cell.size()));
  return {{name + ".in", input.text()}};
}

FileSet vasp_files(const FileSet& shared, const Structure& cell, const std::string& name) {
  std::vector<std::string> elements, in_potcar;
  std::vector<int> counts;
  std::string positions;
  for (const Atom* last = nullptr; const Atom& atom : cell.atoms) {
    if (last == nullptr || !atom.is_like(*last)) {
      elements.push_back(element_of(atom.species));
      counts.push_back(0);
    }
    ++counts.back();
    positions += in_angstrom(atom.position) + "\n";
    last = &atom;
  }
  FileSet files;
  for (const auto& [path, text] : shared) {
    files[name / path] = text;
    for (const std::string_view line : path == "POTCAR" ? lines_of(text) : std::vector<std::string_view>())
      if (const auto sides = split(line, '='); sides.size() > 1 && sides[0] == "VRHFIN")
        in_potcar.emplace_back(split(sides[1], ':').front());
  }
  if (!in_potcar.empty() && in_potcar != elements)
    fail("its POTCAR is for {}, and the cells list {}", excerpt(listed(in_potcar, " ")), listed(elements, " "));
  files[std::filesystem::path(name) / "POSCAR"] =
      fmt::format("{}\n1.0\n{}\n{}\n{}\n{}\n{}\nCartesian\n{}", name, in_angstrom(cell.lattice.col(0)),
                  in_angstrom(cell.lattice.col(1)), in_angstrom(cell.lattice.col(2)), listed(elements, " "),
                  listed(counts, " "), positions);
  return files;
}

}  // namespace viscoheat
