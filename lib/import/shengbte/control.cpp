#include "import/shengbte/control.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "import/shengbte/namelist.hpp"

namespace viscoheat {
namespace {

/// The keys of ShengBTE and FourPhonon that are obeyed, or that only choose what is printed and how finely it is
/// computed, or that `unheeded_keys` looks at.
constexpr std::string_view known_keys =
    " nelements natoms ngrid norientations lfactor lattvec elements types positions masses gfactors epsilon born "
    "scell orientations t scalebroad rmin rmax dr maxiter nticks eps t_min t_max t_step omega_max length ewald "
    "num_sample_process_3ph num_sample_process_3ph_phase_space num_sample_process_4ph "
    "num_sample_process_4ph_phase_space nonanalytic convergence isotopes autoisotopes nanowires onlyharmonic "
    "espresso tdep four_phonon four_phonon_iteration nanolength ";

std::vector<Unheeded> unheeded_keys(const Namelist& names) {
  std::vector<Unheeded> unheeded;
  for (const std::string& name : names.names())
    if (known_keys.find(" " + name + " ") == std::string_view::npos)
      unheeded.push_back({excerpt(name), unknown_setting, true});
  for (const char* key : {"nanowires", "nanolength"})
    if (names.flag(key, false)) unheeded.push_back({key, no_boundaries});
  if (names.flag("four_phonon", false)) unheeded.push_back({"four_phonon", no_four_phonons});
  if (names.has("omega_max")) unheeded.push_back({"omega_max", all_processes});
  return unheeded;
}

std::string flagged_harmonic_file(const Namelist& names) {
  return names.flag("espresso", false) ? "espresso.ifc2"
         : names.flag("tdep", false)   ? "infile.forceconstant"
                                       : "FORCE_CONSTANTS_2ND";
}

class ControlReader {
 public:
  ControlReader(std::string_view text, const ForeignCrystal* header)
      : names_(text),
        elements_(names_.counts("nelements", {}, max_atoms).front()),
        atoms_(names_.counts("natoms", {}, max_atoms).front()),
        header_(header != nullptr && header->structure.size() == atoms_ ? header : nullptr) {}

  Control read() {
    Control control{structure(),
                    supercell(),
                    dipoles(),
                    flagged_harmonic_file(names_),
                    isotopes(),
                    {},
                    unheeded_keys(names_),
                    names_.has_group("&flags")};
    control.borrowed = borrowed_;
    return control;
  }

 private:
  /// Whether the header's values stand for an array. A slip in one subscript spoils another element too, so none of an
  /// incomplete array counts.
  bool borrows(const std::string& name, const std::vector<int>& shape) {
    const std::vector<bool> assigned = names_.assigned(name, shape);
    return borrows_if(std::count(assigned.begin(), assigned.end(), false) > 0, name);
  }

  bool borrows_if(bool left_out, const std::string& name) {
    if (left_out && header_ != nullptr) borrowed_.push_back(name);
    return left_out && header_ != nullptr;
  }

  Matrix3 lattice() {
    if (borrows("lattvec", {3, 3})) return header_->structure.lattice;
    const double nanometres = 10 * angstrom * names_.numbers("lfactor", {}, "1").front();
    Matrix3 lattice = nanometres * Matrix3::Map(names_.numbers("lattvec", {3, 3}).data());
    const bool unscaled =
        !names_.has("lfactor") && header_ != nullptr && !lattice.isApprox(header_->structure.lattice, 0.03);
    return borrows_if(unscaled, "lfactor") ? header_->structure.lattice : lattice;
  }

  std::vector<Atom> atoms_without_places() {
    if (borrows("elements", {elements_}) || borrows("types", {atoms_})) return header_->structure.atoms;
    const std::vector<std::string> species = names_.words("elements", {elements_});
    const bool natural = names_.flag("autoisotopes", true), headers = !natural && borrows("masses", {elements_});
    const std::vector<double> masses =
        natural || headers ? std::vector<double>() : names_.numbers("masses", {elements_});
    std::vector<Atom> atoms;
    for (const int type : names_.counts("types", {atoms_}, elements_)) {
      const std::string& name = species[type - 1];
      atoms.push_back({name, Vector3::Zero(),
                       natural   ? natural_mass(name)
                       : headers ? header_mass(name, atoms.size())
                                 : masses[type - 1] * dalton});
    }
    return atoms;
  }

  /// The two files need not list their atoms in the same order.
  double header_mass(const std::string& species, std::size_t index) const {
    for (const Atom& atom : header_->structure.atoms)
      if (atom.species == species) return atom.mass;
    return header_->structure.atoms[index].mass;
  }

  Structure structure() {
    Structure structure{lattice(), atoms_without_places()};
    const std::vector<double> positions =
        borrows("positions", {3, atoms_}) ? std::vector<double>() : names_.numbers("positions", {3, atoms_});
    for (std::size_t atom = 0; atom < structure.atoms.size(); ++atom) {
      const Vector3 fractional =
          positions.empty() ? Vector3(inverse_of(header_->structure.lattice) * header_->structure.atoms[atom].position)
                            : Vector3::Map(&positions[3 * atom]);
      structure.atoms[atom].position = structure.lattice * fractional;
    }
    check_structure(structure);
    return structure;
  }

  Vector3i supercell() {
    if (borrows("scell", {3})) return header_->harmonic.supercell.value().diagonal();
    return Vector3i::Map(names_.counts("scell", {3}, max_supercell_side).data());
  }

  /// Users often give only the diagonal of a tensor, so one is left out only if none of it is assigned.
  Dipoles dipoles() {
    if (!names_.flag("nonanalytic", true)) return {};
    const bool polar_header = header_ != nullptr && is_charged(header_->dipoles);
    const std::vector<bool> assigned = names_.assigned("born", {3, 3, atoms_});
    bool lacks_a_charge = false;
    for (auto first = assigned.begin(); first != assigned.end(); first += 9)
      lacks_a_charge = lacks_a_charge || std::count(first, first + 9, true) == 0;
    const bool header_charges = borrows_if(polar_header && lacks_a_charge, "born");
    if (!header_charges && !names_.has("born")) return {};
    Dipoles dipoles;
    dipoles.scheme = Dipoles::Scheme::wang;
    dipoles.permittivity = borrows_if(polar_header && !names_.has("epsilon"), "epsilon")
                               ? header_->dipoles.permittivity
                               : Matrix3::Map(names_.numbers("epsilon", {3, 3}, "0").data());
    const std::vector<double> charges = names_.numbers("born", {3, 3, atoms_}, "0");
    for (long atom = 0; atom < atoms_; ++atom)
      dipoles.charges.push_back(header_charges ? header_->dipoles.charges[atom] : Matrix3::Map(&charges[9 * atom]));
    return dipoles;
  }

  IsotopeChoice isotopes() const {
    IsotopeChoice choice{names_.flag("isotopes", true), {}, {}};
    if (!choice.natural || names_.flag("autoisotopes", true)) return choice;
    const std::vector<double> factors = names_.numbers("gfactors", {elements_}, "0");
    for (const int type : names_.counts("types", {atoms_}, elements_))
      choice.mass_variances.push_back(factors[type - 1]);
    return choice;
  }

  Namelist names_;
  int elements_, atoms_;
  const ForeignCrystal* header_;
  std::vector<std::string> borrowed_;
};

}  // namespace

bool is_control(std::string_view text) {
  return lower_case(text.substr(0, 1 << 16)).find("&allocations") != std::string::npos;
}

Control parse_control(std::string_view text, const ForeignCrystal* header) {
  return ControlReader(text, header).read();
}

std::string harmonic_file_of_control(std::string_view text) { return flagged_harmonic_file(Namelist(text)); }

}  // namespace viscoheat
