#include "import/frames/vasprun.hpp"

#include "core/error.hpp"
#include "core/strings.hpp"
#include "crystal/isotopes.hpp"
#include "import/xml.hpp"

namespace viscoheat {
namespace {

std::vector<Vector3> vasp_vectors(const pugi::xml_node& parent, const char* name, std::size_t count) {
  std::vector<Vector3> vectors;
  for (const pugi::xml_node row : parent.find_child_by_attribute("varray", "name", name).children("v"))
    vectors.emplace_back(Vector3::Map(xml_numbers(row.child_value(), 3, name).data()));
  if (vectors.size() != count) fail("it has {} rows of {}, and should have {}", vectors.size(), name, count);
  return vectors;
}

AtomFrame vasp_frame(const pugi::xml_node& step, const std::vector<Atom>& atoms, long most_steps) {
  if (const auto steps = step.children("scstep");
      most_steps > 0 && std::distance(steps.begin(), steps.end()) >= most_steps)
    fail("the electrons did not converge in NELM = {} steps, so the forces are not sound: run it again", most_steps);
  const pugi::xml_node structure = xml_child(step, "structure");
  AtomFrame frame{{Matrix3::Zero(), atoms}, vasp_vectors(step, "forces", atoms.size())};
  for (int axis = 0; const Vector3& vector : vasp_vectors(xml_child(structure, "crystal"), "basis", 3))
    frame.structure.lattice.col(axis++) = angstrom * vector;
  check_lattice(frame.structure.lattice);
  for (int n = 0; const Vector3& fractional : vasp_vectors(structure, "positions", atoms.size()))
    frame.structure.atoms[n++].position = frame.structure.lattice * fractional;
  for (Vector3& force : frame.forces) force *= electronvolt / angstrom;
  return frame;
}

}  // namespace

std::vector<AtomFrame> parse_vasprun(std::string_view text) {
  pugi::xml_document document;
  with_context("VASP has not finished it", [&] { load_xml(document, text); });
  const pugi::xml_node run = xml_child(document, "modeling");
  std::vector<Atom> atoms;
  for (const pugi::xml_node row :
       xml_child(run, "atominfo").find_child_by_attribute("array", "name", "atoms").child("set").children("rc"))
    atoms.push_back({element_of(trim(row.child_value("c"))), Vector3::Zero()});
  if (atoms.empty()) fail("<atominfo> lists no atoms");
  // The response functions have a NELM of their own.
  const long most_steps = run.child("parameters")
                              .find_child_by_attribute("separator", "name", "electronic")
                              .find_node([](const pugi::xml_node& node) {
                                return node.attribute("name").value() == std::string_view("NELM");
                              })
                              .text()
                              .as_llong();
  std::vector<AtomFrame> frames;
  for (const pugi::xml_node step : run.children("calculation"))
    frames.push_back(
        with_context(fmt::format("step {}", frames.size() + 1), [&] { return vasp_frame(step, atoms, most_steps); }));
  if (frames.empty()) fail("it has no <calculation>, and so no forces");
  return frames;
}

}  // namespace viscoheat
