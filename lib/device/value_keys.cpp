#include "device/value_keys.hpp"

#include <Eigen/Geometry>

#include "core/strings.hpp"

namespace viscoheat {

std::optional<Expression> expression_in(const TomlTable& table, std::string_view key, Dimension dimension,
                                        Device& device, bool timed) {
  if (!table.has(key)) return std::nullopt;
  return table.get(key, [&](const toml::node& node) {
    const auto line = node.source().begin.line;
    Expression expression(TomlTable::text_of(node), dimension, device.unit,
                          line == 0 ? fmt::format("{} from --set", key) : fmt::format("{} on line {}", key, line),
                          device.axisymmetric());
    if (expression.depends_on_time() && !timed)
      fail("it cannot depend on t{}", device.transient ? "" : " without a [transient] table");
    for (int axis = device.dimension(); axis < 3; ++axis)
      if (expression.depends_on(axis))
        device.doubts.push_back(fmt::format("{0} has {1}, but this device has only {2}, so {1} is 0 everywhere",
                                            expression.name(), "xyz"[axis], device.dimension() == 1 ? "x" : "x and y"));
    return expression;
  });
}

Contact contact_in(const TomlTable& table) {
  const std::string word = table.has("conductance") ? lower_case(trim(table.text("conductance"))) : "";
  return word == "black" ? Contact::black : word == "inf" ? Contact::perfect : Contact::unstated;
}

bool is_low_pass(const TomlTable& table) {
  if (!table.has("contact")) return false;
  if (!table.has("conductance")) table.refuse("contact", "it needs a conductance");
  return table.get("contact", names_low_pass);
}

Matrix3 rotation_from(const toml::node& node) {
  const TomlTable crystal(node, {"angle", "axis"});
  const double angle = crystal.get(
      "angle", [](const toml::node& value) { return parse_quantity(TomlTable::text_of(value), Dimension::angle); });
  return Eigen::AngleAxisd(angle, crystal.has("axis") ? crystal.get("axis", axis_from) : Vector3::UnitZ())
      .toRotationMatrix();
}

}  // namespace viscoheat
