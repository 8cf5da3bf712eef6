#include "import/phonopy/forces.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "import/foreign.hpp"
#include "import/phonopy/packed_yaml.hpp"
#include "import/phonopy/yaml.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {
namespace {

/// The move in a comment such as `# 12  0.03 0 0`.
std::optional<DisplacedCell::Move> commented_move(std::string_view comment) {
  LineReader reader(comment);
  if (reader.at_end()) return std::nullopt;
  const long number = to_integer(reader.line("").word()).value_or(0);
  Vector3 step;
  for (double& part : step) part = reader.line_has_more() ? fortran_number(reader.word()).value_or(NAN) : NAN;
  if (number < 1 || number > max_supercell_atoms || step.hasNaN() || reader.line_has_more()) return std::nullopt;
  return {{static_cast<int>(number) - 1, step}};
}

void read_comment(std::string_view comment, ForcesFile& file) {
  if (lower_case(trim(comment)).starts_with("file:")) {
    if (std::exchange(file.divided, true) || !file.cells.back().forces.empty()) file.cells.emplace_back();
  } else if (const auto move = commented_move(comment); move && file.divided && !file.has_moves) {
    file.cells.back().moves.push_back(*move);
  }
}

/// The numbers of atoms and of supercells. Then each supercell has its displaced atom, the step, and all forces.
ForcesFile parse_counted_forces(std::string_view text) {
  LineReader reader(text);
  const int atoms = reader.line("the number of atoms").integer(1, max_supercell_atoms);
  const int count = reader.line("the number of displacements").integer(1, 1000000);
  reader.expect_lines(count * (atoms + 2.0), "displacements and forces");
  ForcesFile file{{}, true, true};
  for (int n = 0; n < count; ++n) {
    const int site = reader.line("the number of a displaced atom").integer(1, atoms) - 1;
    DisplacedCell& cell = file.cells.emplace_back();
    cell.moves.push_back({site, reader.line("a displacement").vector()});
    for (int atom = 0; atom < atoms; ++atom) cell.forces.push_back(reader.line("a force").vector());
  }
  reader.expect_end("the last supercell");
  return file;
}

std::vector<Vector3> packed_vectors(const PackedYaml& node) {
  if (!node.children.empty() || node.numbers.empty() || node.numbers.size() % 3 != 0)
    fail("line {}: rows of three numbers are expected", node.line);
  std::vector<Vector3> vectors;
  for (std::size_t n = 0; n < node.numbers.size(); n += 3) vectors.emplace_back(Vector3::Map(&node.numbers[n]));
  return vectors;
}

Vector3 packed_vector(const PackedYaml& node) {
  if (node.numbers.size() != 3) fail("line {}: three numbers are expected", node.line);
  return packed_vectors(node).front();
}

int packed_site(const PackedYaml& entry) {
  const long number = to_integer(entry.at("atom").text).value_or(0);
  if (number < 1 || number > max_supercell_atoms) fail("line {}: 'atom' is not the number of an atom", entry.line);
  return static_cast<int>(number) - 1;
}

/// `cell` with one more move, and with the forces of that entry.
DisplacedCell with_entry(DisplacedCell cell, const PackedYaml& entry, const Vector3& step) {
  cell.moves.push_back({packed_site(entry), step});
  const PackedYaml* forces = entry.find("forces");
  cell.forces = forces != nullptr ? packed_vectors(*forces) : std::vector<Vector3>();
  return cell;
}

/// A list of displaced atoms, each of which may have a list of partners.
std::vector<DisplacedCell> systematic_cells(const PackedYaml& list) {
  std::vector<DisplacedCell> cells;
  for (const PackedYaml& entry : list.children)
    cells.push_back(with_entry({}, entry, packed_vector(entry.at("displacement"))));
  for (std::size_t first = 0; first < list.children.size(); ++first) {
    const PackedYaml* partners = list.children[first].find("paired_with");
    if (partners == nullptr) partners = list.children[first].find("second_atoms");
    if (partners == nullptr) continue;
    const DisplacedCell single{cells[first].moves, {}};
    for (const PackedYaml& entry : partners->children)
      if (const PackedYaml* steps = entry.find("displacements"))
        for (const Vector3& step : packed_vectors(*steps))
          cells.push_back({{single.moves[0], {packed_site(entry), step}}, {}});
      else
        cells.push_back(with_entry(single, entry, packed_vector(entry.at("displacement"))));
  }
  return cells;
}

/// A list of supercells, each a list of all its atoms.
std::vector<DisplacedCell> cells_by_atom(const PackedYaml& list) {
  std::vector<DisplacedCell> cells;
  for (const PackedYaml& atoms : list.children) {
    DisplacedCell& cell = cells.emplace_back();
    for (const PackedYaml& atom : atoms.children) {
      cell.moves.push_back({static_cast<int>(cell.moves.size()), packed_vector(atom.at("displacement"))});
      if (const PackedYaml* force = atom.find("force")) cell.forces.push_back(packed_vector(*force));
    }
  }
  return cells;
}

/// A list of the displacements of each supercell, and one of the forces.
std::vector<DisplacedCell> cells_by_table(const PackedYaml& dataset) {
  const std::vector<PackedYaml>& steps = dataset.at("displacements").children;
  const PackedYaml* forces = dataset.find("forces");
  if (forces != nullptr && forces->children.size() != steps.size())
    fail("line {}: there are forces for {} supercells and displacements for {}: is the file cut short?", forces->line,
         forces->children.size(), steps.size());
  std::vector<DisplacedCell> cells(steps.size());
  for (std::size_t n = 0; n < cells.size(); ++n) {
    for (const Vector3& step : packed_vectors(steps[n]))
      cells[n].moves.push_back({static_cast<int>(cells[n].moves.size()), step});
    if (forces != nullptr) cells[n].forces = packed_vectors(forces->children[n]);
  }
  return cells;
}

/// Those of the first of these sections that the file has.
std::vector<DisplacedCell> cells_in(const PackedYaml& root, std::initializer_list<std::string_view> sections) {
  for (const std::string_view name : sections) {
    const PackedYaml* section = root.find(name);
    if (section == nullptr || section->children.empty()) continue;
    if (section->is_map) return cells_by_table(*section);
    return section->children.front().is_map ? systematic_cells(*section) : cells_by_atom(*section);
  }
  return {};
}

}  // namespace

ForcesFile parse_forces(std::string_view text) {
  if (const std::string_view start = trim(text); to_integer(trim(start.substr(0, start.find('\n')))))
    return parse_counted_forces(text);
  ForcesFile file{{{}}};
  long lines = 0;
  for (LineReader reader(text); !reader.at_end();) {
    if (const std::string_view line = reader.line("a force").rest_of_line(); line.starts_with('#')) {
      read_comment(line.substr(1), file);
      reader.skip_rest();
      continue;
    }
    const auto has_more = [&] { return reader.line_has_more() && !reader.rest_of_line().starts_with('#'); };
    DisplacedCell& cell = file.cells.back();
    const Vector3 first = reader.vector();
    if (lines++ == 0 && has_more()) {
      file.has_moves = true;
      cell.moves.clear();
    }
    if (file.has_moves) cell.moves.push_back({static_cast<int>(cell.forces.size()), first});
    cell.forces.push_back(file.has_moves ? reader.vector() : first);
    if (!has_more()) reader.skip_rest();
    if (reader.line_has_more()) reader.fail_here("each line must have three numbers, or each six");
  }
  if (lines == 0) fail("it has no forces");
  return file;
}

std::vector<DisplacedCell> cells_of(ForcesFile file, int atoms) {
  if (file.divided) {
    for (std::size_t n = 0; n < file.cells.size(); ++n)
      if (std::ssize(file.cells[n].forces) != atoms)
        fail("supercell {} has {} forces for {} atoms: the file is cut short, or is from another run", n + 1,
             file.cells[n].forces.size(), atoms);
    return std::move(file.cells);
  }
  const DisplacedCell& all = file.cells.front();
  if (all.forces.size() % atoms != 0)
    fail("its {} lines are no multiple of the supercell's {} atoms: it is cut short, or is from another run",
         all.forces.size(), atoms);
  std::vector<DisplacedCell> cells(all.forces.size() / atoms);
  for (std::size_t line = 0; line < all.forces.size(); ++line) {
    cells[line / atoms].forces.push_back(all.forces[line]);
    if (file.has_moves) cells[line / atoms].moves.push_back({static_cast<int>(line % atoms), all.moves[line].step});
  }
  return cells;
}

void take_moves(std::vector<DisplacedCell>& cells, const std::vector<DisplacedCell>& listed) {
  if (cells.size() != listed.size())
    fail("it has the forces of {} supercells, but {} are listed: it is cut short, or is from another run", cells.size(),
         listed.size());
  const auto same = [](const DisplacedCell::Move& a, const DisplacedCell::Move& b) {
    return a.site == b.site && (a.step - b.step).norm() <= 1e-3 * b.step.norm();
  };
  for (std::size_t n = 0; n < cells.size(); ++n) {
    std::vector<DisplacedCell::Move>& moves = cells[n].moves;
    if (!moves.empty() && !std::equal(moves.begin(), moves.end(), listed[n].moves.begin(), listed[n].moves.end(), same))
      fail("its comments give supercell {} other displacements than are listed: the files are from different runs",
           n + 1);
    moves = listed[n].moves;
  }
}

YamlDisplacements parse_yaml_displacements(std::string_view text) {
  const PackedYaml root = parse_packed_yaml(yaml_sections(
      text, {"displacement_pairs", "displacements", "dataset", "phonon_displacements", "phonon_dataset"}));
  // Early versions of phono3py 2 have no prefix for the harmonic supercell.
  if (root.find("displacement_pairs") != nullptr)
    return {cells_in(root, {"displacement_pairs"}),
            cells_in(root, {"phonon_dataset", "phonon_displacements", "displacements"})};
  return {cells_in(root, {"dataset", "displacements"}), cells_in(root, {"phonon_dataset", "phonon_displacements"})};
}

}  // namespace viscoheat
