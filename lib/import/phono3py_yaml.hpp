// phono3py.yaml, phono3py_disp.yaml and phono3py_params.yaml.
#pragma once

#include <string_view>

#include "import/supercell.hpp"

namespace viscoheat {

/// `primitive` replaces the file's primitive matrix, if given. The scheme of the dipoles is not set.
SupercellSetup parse_phono3py_yaml(std::string_view text, const std::optional<Matrix3>& primitive);

/// The units that phonopy uses with a calculator, in m and in N/m.
double calculator_length(const std::string& calculator);
double calculator_stiffness(const std::string& calculator);

/// A unit of harmonic constants as phonopy names it, such as `Ry/au^2`, in N/m.
double named_stiffness(const std::string& name);

}  // namespace viscoheat
