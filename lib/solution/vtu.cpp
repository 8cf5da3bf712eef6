#include "solution/vtu.hpp"

#include <fmt/format.h>

#include <pugixml.hpp>
#include <sstream>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

/// Starts a document, and returns the element that is named like its type.
pugi::xml_node vtk_root(pugi::xml_document& document, const char* type) {
  pugi::xml_node root = document.append_child("VTKFile");
  root.append_attribute("type") = type;
  root.append_attribute("version") = "0.1";
  return root.append_child(type);
}

std::string xml_text(const pugi::xml_document& document) {
  std::ostringstream text;
  document.save(text);
  return text.str();
}

template <typename Values>
void add_array(pugi::xml_node parent, const std::string& name, const char* type, int components, const Values& values) {
  pugi::xml_node array = parent.append_child("DataArray");
  array.append_attribute("type") = type;
  array.append_attribute("Name") = name.c_str();
  array.append_attribute("NumberOfComponents") = components;
  array.append_attribute("format") = "ascii";
  array.text() = listed(Eigen::VectorXd(values.template cast<double>().reshaped()), " ", "{:.10g}").c_str();
}

/// VTK's vectors have three components.
Eigen::Matrix3Xd in_space(const Eigen::MatrixXd& columns) {
  Eigen::Matrix3Xd padded = Eigen::Matrix3Xd::Zero(3, columns.cols());
  padded.topRows(columns.rows()) = columns;
  return padded;
}

std::string vtu_text(const Solution& solution, long step) {
  constexpr std::array cell_types = {3, 5, 10};  // line, triangle, tetrahedron
  const long cells = solution.cells.cols();
  pugi::xml_document document;
  pugi::xml_node piece = vtk_root(document, "UnstructuredGrid").append_child("Piece");
  piece.append_attribute("NumberOfPoints") = solution.nodes.cols();
  piece.append_attribute("NumberOfCells") = cells;
  add_array(piece.append_child("Points"), "position", "Float64", 3, in_space(solution.nodes));
  const pugi::xml_node topology = piece.append_child("Cells"), data = piece.append_child("PointData");
  add_array(topology, "connectivity", "Int32", 1, solution.cells);
  add_array(topology, "offsets", "Int32", 1,
            Eigen::VectorXi::LinSpaced(cells, 1, static_cast<int>(cells)) * (solution.dimension + 1));
  add_array(topology, "types", "UInt8", 1, Eigen::VectorXi::Constant(cells, cell_types.at(solution.dimension - 1)));
  if (!solution.regions.empty())
    add_array(data, "region", "Int32", 1, Eigen::VectorXi::Map(solution.region_of_node.data(), solution.nodes.cols()));
  for (const Output& output : solution.outputs) {
    if (output.place != Output::Place::node) continue;
    const Eigen::MatrixXd values = output.values.col(step).reshaped(Eigen::AutoSize, solution.nodes.cols());
    add_array(data, output.name, "Float64", output.vector ? 3 : 1,
              output.vector ? Eigen::MatrixXd(in_space(values)) : values);
  }
  return xml_text(document);
}

}  // namespace

std::list<OutputFile> write_vtu(const std::filesystem::path& path, const Solution& solution) {
  std::list<OutputFile> files;
  if (solution.kind == Solution::Kind::steady) {
    files.emplace_back(path).write(vtu_text(solution, 0));
    return files;
  }
  pugi::xml_document index;
  pugi::xml_node collection = vtk_root(index, "Collection");
  for (long step = 0; step < static_cast<long>(solution.steps.size()); ++step) {
    const std::string name = fmt::format("{}_{:04}.vtu", path.stem().string(), step);
    files.emplace_back(path.parent_path() / name).write(vtu_text(solution, step));
    pugi::xml_node entry = collection.append_child("DataSet");
    entry.append_attribute("timestep") = solution.steps[step];
    entry.append_attribute("file") = name.c_str();
  }
  files.emplace_back(std::filesystem::path(path).replace_extension(".pvd")).write(xml_text(index));
  return files;
}

}  // namespace viscoheat
