#include "import/alamode/files.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "crystal/averaging.hpp"
#include "import/judge/primitive.hpp"
#include "import/judge/retelling.hpp"
#include "import/term_collector.hpp"
#include "import/xml.hpp"

namespace viscoheat {
namespace {

/// An attribute that counts from 1, as an index from 0.
int index_in(const pugi::xml_node& node, const char* attribute, int count) {
  return xml_count(xml_numbers(node.attribute(attribute).value(), 1, node.name()).front(), count, node.name()) - 1;
}

/// The supercell of an XML file.
struct AlamodeCell {
  explicit AlamodeCell(const pugi::xml_node& data) {
    read_structure(xml_child(data, "Structure"));
    std::vector<std::string> moments;
    for (const pugi::xml_node node : data.child("MagneticMoments").children("mag")) {
      const std::string moment = replace_all(trim(node.child_value()), "-0.00000e+00", "0.00000e+00");
      supercell.atoms[index_in(node, "index", supercell.size())].kind = kind_among(moments, moment);
    }
    read_translations(xml_child(data, "Symmetry"));
  }

  Structure supercell;
  std::vector<int> elements;  // of each atom, from 0
  int element_count = 0;
  std::vector<int> firsts;  // the atoms of the primitive cell
  Structure repeats;        // the images of the first of them

 private:
  void read_structure(const pugi::xml_node& structure) {
    for (int axis = 0; axis < 3; ++axis)
      supercell.lattice.col(axis) =
          bohr *
          Vector3::Map(xml_numbers(xml_child(structure, "LatticeVector"), fmt::format("a{}", axis + 1), 3).data());
    check_lattice(supercell.lattice);
    element_count = xml_count(structure, "NumberOfElements", max_atoms);
    std::map<std::string_view, int> numbers;
    for (const pugi::xml_node node : xml_child(structure, "AtomicElements").children("element"))
      numbers[trim(node.child_value())] = index_in(node, "number", element_count);
    const int count = xml_count(structure, "NumberOfAtoms", max_supercell_atoms);
    for (const pugi::xml_node node : xml_child(structure, "Position").children("pos")) {
      const std::string_view name = trim(node.attribute("element").value());
      if (index_in(node, "index", count) != supercell.size()) fail("<pos> {} is missing", supercell.size() + 1);
      if (!numbers.contains(name)) fail("the element {} is not in <AtomicElements>", excerpt(name));
      const Vector3 fractional = Vector3::Map(xml_numbers(node.child_value(), 3, "pos").data());
      if (fractional.norm() > 100) fail("atom {} lies far outside the cell", supercell.size() + 1);
      supercell.atoms.push_back({std::string(name), supercell.lattice * fractional});
      elements.push_back(numbers.at(name));
    }
    if (supercell.size() != count) fail("<Position> has {} atoms of {}", supercell.size(), count);
  }

  void read_translations(const pugi::xml_node& symmetry) {
    const int count = xml_count(symmetry, "NumberOfTranslations", supercell.size());
    firsts.assign(supercell.size() / count, -1);
    repeats.lattice = supercell.lattice;
    for (const pugi::xml_node node : xml_child(symmetry, "Translations").children("map")) {
      const int atom = index_in(node, "atom", static_cast<int>(firsts.size())),
                site = xml_count(xml_numbers(node.child_value(), 1, "map").front(), supercell.size(), "map") - 1;
      if (index_in(node, "tran", count) == 0) firsts[atom] = site;
      if (atom == 0) repeats.atoms.push_back({"", supercell.atoms[site].position});
    }
    if (repeats.size() != count || std::count(firsts.begin(), firsts.end(), -1) > 0)
      fail("<Translations> is incomplete");
  }
};

/// anphon's own cell, made to fit the supercell exactly, or else one from the translations.
Matrix3 alamode_lattice(const AlamodeCell& cell, const AnphonInput& input) {
  const Matrix3& supercell = cell.supercell.lattice;
  if (!input.lattice) return supercell * primitive_matrix(cell.repeats, position_tolerance / 20);
  const Matrix3 steps = input.lattice->inverse() * supercell, whole = steps.array().round();
  if ((steps - whole).norm() > 3e-3 * steps.norm() ||
      std::abs(std::abs(whole.determinant()) - cell.repeats.size()) > 0.5)
    fail("its supercell is not {} times the &cell of anphon's input: the two files disagree about the cell",
         cell.repeats.size());
  return supercell * inverse_of(whole);
}

/// One leg of a constant: a direction, and an atom of the primitive cell in some cell.
struct Leg {
  int site, direction;
  Site place;
};

/// The first leg is `atom direction` in the primitive cell. The others are `atom direction image` in the supercell,
/// whose 26 neighbours are numbered from 2, the last axis fastest.
Leg read_leg(const pugi::xml_node& node, int number, const AlamodeCell& cell, const Supercell& located) {
  const std::string name = fmt::format("pair{}", number);
  const std::vector<double> words = xml_numbers(node.attribute(name.c_str()).value(), number == 1 ? 2 : 3, name);
  const int direction = xml_count(words[1], 3, name) - 1;
  if (number == 1) {
    const int site = cell.firsts[xml_count(words[0], static_cast<int>(cell.firsts.size()), name) - 1];
    return {site, direction, located.sites[site]};
  }
  const int site = xml_count(words[0], located.size(), name) - 1, image = xml_count(words[2], 27, name) - 1;
  constexpr int centre = 13;
  const int place = image == 0 ? centre : image <= centre ? image - 1 : image;
  const Vector3i shift(place / 9 - 1, place / 3 % 3 - 1, place % 3 - 1);
  return {site, direction, {located.sites[site].atom, located.sites[site].cell + located.matrix * shift}};
}

double value_of(const pugi::xml_node& node) { return xml_numbers(node.child_value(), 1, node.name()).front(); }

}  // namespace

Structure parse_alamode_supercell(std::string_view text) {
  pugi::xml_document document;
  load_xml(document, text);
  Structure supercell = AlamodeCell(xml_child(document, "Data")).supercell;
  for (Atom& atom : supercell.atoms) atom.mass = natural_mass(atom.species);
  return supercell;
}

ForeignCrystal parse_alamode_harmonic(std::string_view text, const AnphonInput& input) {
  pugi::xml_document document;
  load_xml(document, text);
  const pugi::xml_node data = xml_child(document, "Data");
  const AlamodeCell cell(data);
  for (const std::size_t count : {input.masses.size(), input.mass_variances.size(), input.elements.size()})
    if (count > 0 && static_cast<int>(count) != cell.element_count)
      fail("it has {} elements, but KD, MASS or ISOFACT in anphon's input has {}", cell.element_count, count);

  ForeignCrystal crystal{{alamode_lattice(cell, input), {}}, {}, {}, {}, true};
  IsotopeChoice isotopes{input.isotopes, {}, {}};
  for (const int site : cell.firsts) {
    Atom& atom = crystal.structure.atoms.emplace_back(cell.supercell.atoms[site]);
    if (!input.elements.empty()) atom.species = input.elements[cell.elements[site]];
    atom.mass = input.masses.empty() ? natural_mass(atom.species) : input.masses[cell.elements[site]];
    if (input.isotopes && !input.mass_variances.empty())
      isotopes.mass_variances.push_back(input.mass_variances[cell.elements[site]]);
  }
  check_structure(crystal.structure);
  if (input.transport || input.isotopes) crystal.isotopes = {"", isotopes};

  const Supercell located = locate(crystal.structure, cell.supercell);
  TermCollector<2> collector;
  for (const pugi::xml_node node : xml_child(xml_child(data, "ForceConstants"), "HARMONIC").children("FC2")) {
    const Leg first = read_leg(node, 1, cell, located), second = read_leg(node, 2, cell, located);
    collector.add({first.place, second.place}, {first.direction, second.direction}, rydberg_harmonic * value_of(node));
  }
  // The file leaves out zeros, but a dipole term needs every pair of the supercell.
  for (int atom = 0; atom < crystal.structure.size(); ++atom)
    for (const Site& site : located.sites) collector.add({Site{atom}, site}, {}, 0);
  crystal.harmonic = {collector.take_terms(), located.matrix, true};
  return crystal;
}

template <int Order>
ForeignTerms<Order> parse_alamode_anharmonic(std::string_view text, const Structure& primitive) {
  pugi::xml_document document;
  load_xml(document, text);
  const std::string list_name = fmt::format("ANHARM{}", Order), name = fmt::format("FC{}", Order);
  const pugi::xml_node data = xml_child(document, "Data"),
                       list = xml_child(data, "ForceConstants").child(list_name.c_str());
  if (!list) fail("it has no {} order, which would be in <{}>", Order == 3 ? "third" : "fourth", list_name);
  const AlamodeCell cell(data);
  const Supercell located = locate(primitive, moved_onto(primitive, cell.supercell).value_or(cell.supercell));
  if (cell.firsts.size() != primitive.atoms.size())
    fail("its primitive cell has {} atoms, but that of the harmonic constants has {}", cell.firsts.size(),
         primitive.size());
  TermCollector<Order> collector;
  for (const pugi::xml_node node : list.children(name.c_str())) {
    std::array<Leg, Order> legs;
    for (int leg = 0; leg < Order; ++leg) legs.at(leg) = read_leg(node, leg + 1, cell, located);
    const double value = rydberg_unit_of(Order) * value_of(node);
    // Of the orders of the later legs, the file has one.
    const auto before = [](const Leg& a, const Leg& b) {
      return std::pair(a.site, a.direction) < std::pair(b.site, b.direction);
    };
    std::sort(legs.begin() + 1, legs.end(), before);
    do {
      std::array<Site, Order> places;
      std::array<int, Order> directions{};
      std::ranges::transform(legs, places.begin(), &Leg::place);
      std::ranges::transform(legs, directions.begin(), &Leg::direction);
      collector.add(places, directions, value);
    } while (std::next_permutation(legs.begin() + 1, legs.end(), before));
  }
  return {collector.take_terms(), located.matrix, true};
}

template ForeignTerms<3> parse_alamode_anharmonic(std::string_view, const Structure&);
template ForeignTerms<4> parse_alamode_anharmonic(std::string_view, const Structure&);

}  // namespace viscoheat
