#include "import/espresso/q2r.hpp"

#include "core/strings.hpp"
#include "import/espresso/cell.hpp"
#include "import/xml.hpp"

namespace viscoheat {
namespace {

/// The cell with this index in the order of the file, where the first axis runs fastest.
Vector3i grid_cell(const Vector3i& grid, long index) {
  return Eigen::Vector3<long>(index % grid[0], index / grid[0] % grid[1], index / grid[0] / grid[1]).cast<int>();
}

/// A zero term for each pair and cell, in the order of the file. Its R is the cell of the first atom.
ForeignTerms<2> empty_terms(int atoms, const Vector3i& grid) {
  check_term_count(static_cast<std::size_t>(atoms) * atoms * grid.prod());
  ForeignTerms<2> harmonic{{}, Matrix3i(grid.asDiagonal())};
  for (int first = 0; first < atoms; ++first)
    for (int second = 0; second < atoms; ++second)
      for (int index = 0; index < grid.prod(); ++index)
        harmonic.terms.push_back({{Site{first}, Site{second, -grid_cell(grid, index)}}});
  return harmonic;
}

/// q2r.x does not sum along an axis on which its mesh has one point.
void set_ewald(Dipoles& dipoles, const EspressoCell& cell, double alpha, const Vector3i& grid) {
  dipoles.scheme = Dipoles::Scheme::ewald;
  dipoles.ewald_width = cell.ewald_width(alpha);
  dipoles.ewald_axes = (grid.array() > 1).cast<int>();
}

/// Fortran writes a matrix column by column.
Matrix3 xml_matrix(const pugi::xml_node& parent, const std::string& name) {
  return Matrix3::Map(xml_numbers(parent, name, 9).data());
}

EspressoCell xml_cell(const pugi::xml_node& geometry) {
  EspressoCell cell{{}, xml_numbers(geometry, "CELL_DIMENSIONS", 6)[0] * bohr};
  cell.structure.lattice = cell.alat * xml_matrix(geometry, "AT");
  const int atoms = xml_count(geometry, "NUMBER_OF_ATOMS", max_atoms);
  for (int index = 1; index <= atoms; ++index) {
    const pugi::xml_node atom = xml_child(geometry, fmt::format("ATOM.{}", index));
    const std::string type(trim(atom.attribute("INDEX").value()));
    cell.structure.atoms.push_back(
        {std::string(trim(xml_child(geometry, "TYPE_NAME." + type).child_value())),
         cell.alat * Vector3::Map(xml_numbers(atom.attribute("TAU").value(), 3, atom.name()).data()),
         espresso_mass(xml_numbers(geometry, "MASS." + type, 1)[0])});
  }
  check_structure(cell.structure);
  return cell;
}

}  // namespace

ForeignCrystal parse_q2r_text(std::string_view text) {
  LineReader reader(text);
  const EspressoCell cell = read_espresso_cell(reader);
  const int atoms = cell.structure.size();
  ForeignCrystal crystal{cell.structure, {}, {}, {}};
  const bool polar = read_polar_flag(reader);
  const double alpha = reader.line_has_more() ? reader.number() : 1;
  if (polar) crystal.dipoles.permittivity = reader.matrix("the dielectric tensor");
  for (int atom = 1; polar && atom <= atoms; ++atom) {
    reader.line("the number of an atom before its Born charge").integer(atom, atom);
    crystal.dipoles.charges.push_back(reader.matrix("a Born charge"));
  }
  const Vector3i grid = read_grid(reader);
  if (polar) set_ewald(crystal.dipoles, cell, alpha, grid);

  reader.expect_lines(9.0 * atoms * atoms * (grid.prod() + 1), "force constants");
  crystal.harmonic = empty_terms(atoms, grid);
  for (int component = 0; component < 9; ++component)
    for (long index = 0; index < static_cast<long>(crystal.harmonic.terms.size()); ++index) {
      ForceTerm<2>& term = crystal.harmonic.terms[index];
      if (index % grid.prod() == 0) {
        reader.line("the directions and atoms of a block");
        for (const int expected : {component / 3, component % 3, term.legs[0].atom, term.legs[1].atom})
          reader.integer(expected + 1, expected + 1);
      }
      reader.line("a cell and its force constant");
      for (const int expected : term.legs[1].cell) reader.integer(1 - expected, 1 - expected);
      term.value(component / 3, component % 3) = rydberg_harmonic * reader.number();
      if (reader.line_has_more()) reader.number();  // the long-range part, which write_lr adds
    }
  reader.expect_end("the last force constant");
  return crystal;
}

ForeignCrystal parse_q2r_xml(std::string_view text) {
  pugi::xml_document document;
  load_xml(document, text);
  const pugi::xml_node root = xml_child(document, "Root"), constants = xml_child(root, "INTERATOMIC_FORCE_CONSTANTS");
  const EspressoCell cell = xml_cell(xml_child(root, "GEOMETRY_INFO"));
  const int atoms = cell.structure.size();
  ForeignCrystal crystal{cell.structure, {}, {}, {}};
  const Vector3i grid =
      Vector3::Map(xml_numbers(constants, "MESH_NQ1_NQ2_NQ3", 3).data()).unaryExpr([](double divisions) {
        return xml_count(divisions, max_supercell_side, "MESH_NQ1_NQ2_NQ3");
      });
  if (const pugi::xml_node dielectric = root.child("DIELECTRIC_PROPERTIES"); !dielectric.child("ZSTAR").empty()) {
    crystal.dipoles.permittivity = xml_matrix(dielectric, "EPSILON");
    for (int atom = 1; atom <= atoms; ++atom)
      crystal.dipoles.charges.push_back(xml_matrix(dielectric.child("ZSTAR"), fmt::format("Z_AT_.{}", atom)));
    const double alpha = constants.child("alpha_ewald").empty() ? 0 : xml_numbers(constants, "alpha_ewald", 1)[0];
    set_ewald(crystal.dipoles, cell, alpha < 1e-8 ? 1 : alpha, grid);
  }

  if (30.0 * atoms * atoms * grid.prod() > static_cast<double>(text.size()))
    fail("the mesh promises more force constants than the file holds");
  crystal.harmonic = empty_terms(atoms, grid);
  pugi::xml_node node = xml_child(constants, "s_s1_m1_m2_m3.1.1.1.1.1");
  for (ForceTerm<2>& term : crystal.harmonic.terms) {
    const Vector3i counted = Vector3i::Ones() - term.legs[1].cell;
    const std::string name =
        fmt::format("s_s1_m1_m2_m3.{}.{}.{}", term.legs[0].atom + 1, term.legs[1].atom + 1, listed(counted, "."));
    if (name != node.name()) fail("<{}> is missing or out of order", name);
    term.value = rydberg_harmonic * with_context(name, [&] { return xml_matrix(node, "IFC"); });
    node = node.next_sibling();
  }
  return crystal;
}

}  // namespace viscoheat
