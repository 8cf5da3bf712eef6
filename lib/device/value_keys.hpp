// The kinds of value that several tables of a device file have.
#pragma once

#include "device/device.hpp"
#include "device/toml_table.hpp"

namespace viscoheat {

/// The `name` of each entry, or its `kind` and number. Fails if one comes twice.
std::vector<std::string> names_of(const std::vector<TomlTable>& tables, std::string_view kind);

/// A quantity or a formula, if the table has the key. It may have a t if it is `timed`.
/// A coordinate that the device lacks is added to its doubts.
std::optional<Expression> expression_in(const TomlTable& table, std::string_view key, Dimension dimension,
                                        Device& device, bool timed);

/// A unit vector, from "x", "y", "z" or three numbers.
Vector3 axis_from(const toml::node& node);

/// Quantities and ranges of them, in one text or in brackets.
std::vector<double> ascending_list(const toml::node& node, Dimension dimension);

/// A table with `angle` and `axis`.
Matrix3 rotation_from(const toml::node& node);

}  // namespace viscoheat
