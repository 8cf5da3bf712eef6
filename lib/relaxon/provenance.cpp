#include "relaxon/provenance.hpp"

#include "core/strings.hpp"
#include "netcdf/values.hpp"

namespace viscoheat {
namespace {

constexpr std::array signature_parts = {"cell volume", "lattice vectors",          "masses",
                                        "isotopes",    "harmonic force constants", "third-order force constants",
                                        "dipoles"};

namespace recorded {
const netcdf::Variable mesh{"mesh", {"i"}, "1", "divisions of the mesh of wavevectors"},
    smearing{"smearing", {}, "rad s-1", "standard deviation of the Gaussian for energy conservation"},
    signature{"crystal_signature", {"signature_part"}, "1", "numbers that tell one crystal from another"};
}

void write_mesh(netcdf::Writer& file, const Provenance& provenance) {
  file.attribute("mesh", listed(provenance.mesh, ","));
  file.attribute("smearing", fmt::format("{:.10g} cm-1", provenance.smearing / inverse_centimetre));
  if (provenance.automatic_smearing) file.attribute("smearing_rule", "auto");
  if (provenance.thinning) {
    file.attribute("thin", static_cast<int>(provenance.thinning->per_mode));
    file.attribute("seed", static_cast<int>(provenance.thinning->seed));
  }
  file.write(recorded::mesh, std::span<const int>(provenance.mesh.data(), 3));
  file.write(recorded::smearing, provenance.smearing);
}

}  // namespace

// Unequal weights make the sums tell apart a turned cell, or atoms that have changed places.
std::vector<double> signature_of(const Crystal& crystal) {
  double lattice = 0, masses = 0, isotopes = 0, dipoles = 0, weight = 1;
  for (int n = 0; n < 9; ++n) lattice += std::sqrt(++weight) * std::abs(crystal.structure.lattice(n));
  for (const Atom& atom : crystal.structure.atoms) {
    masses += ++weight * atom.mass;
    isotopes += weight * atom.mass_variance;
  }
  for (const Matrix3& charge : crystal.dipoles.charges)
    dipoles += charge.squaredNorm() / crystal.dipoles.permittivity.trace();
  return {crystal.volume(), lattice, masses, isotopes, squared_norm(crystal.harmonic), squared_norm(crystal.cubic),
          dipoles};
}

std::optional<std::string> difference_between(const std::vector<double>& signature, const std::vector<double>& other) {
  for (std::size_t n = 0; n < std::min({signature.size(), other.size(), signature_parts.size()}); ++n)
    if (std::abs(signature[n] - other[n]) > 1e-7 * std::abs(signature[n] + other[n])) return signature_parts.at(n);
  return std::nullopt;
}

bool is_whole_signature(const std::vector<double>& signature) { return signature.size() >= signature_parts.size(); }

void write_provenance(netcdf::Writer& file, const Provenance& provenance) {
  netcdf::define_axes(file);
  if (provenance.accuracy) {
    file.attribute("accuracy", provenance.accuracy->goal);
    file.attribute("seed", static_cast<int>(provenance.accuracy->seed));
    if (const Components& wanted = provenance.accuracy->wanted; !wanted.all())
      file.attribute("accuracy_components", components_text(wanted));
  } else {
    write_mesh(file, provenance);
  }
  if (!provenance.added_rates.empty()) file.attribute("added_rates", provenance.added_rates);
  if (provenance.crystal_signature.empty()) return;
  file.dimension("signature_part", provenance.crystal_signature.size());
  file.write(recorded::signature, provenance.crystal_signature);
}

Provenance read_provenance(const netcdf::Reader& file) {
  Provenance provenance{
      .smearing = netcdf::ValueStream(file, recorded::smearing, netcdf::ValueStream::optional).number(),
      .automatic_smearing = file.text_attribute("smearing_rule") == "auto",
      .added_rates = file.text_attribute("added_rates").value_or("")};
  if (file.has(recorded::mesh)) provenance.mesh = Vector3i::Map(file.read_integers(recorded::mesh).data());
  if (file.has(recorded::signature)) provenance.crystal_signature = file.read_finite(recorded::signature);
  const auto whole = [&](const char* name) { return std::lround(file.number_attribute(name).value_or(0)); };
  if (whole("thin") > 0) provenance.thinning = Thinning{whole("thin"), whole("seed")};
  if (const auto goal = file.number_attribute("accuracy")) provenance.accuracy = Accuracy{*goal, whole("seed")};
  if (const auto text = file.text_attribute("accuracy_components"); text && provenance.accuracy)
    provenance.accuracy->wanted = with_context("accuracy_components", [&] { return parse_components(*text); });
  return provenance;
}

}  // namespace viscoheat
