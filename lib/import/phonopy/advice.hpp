// What to tell a user whose phono3py run has not yet collected its forces.
#pragma once

#include "import/folder.hpp"

namespace viscoheat {

/// The command that does so, for the version that wrote the folder. "" if it holds no such run.
std::string phono3py_advice(const Folder& folder);

}  // namespace viscoheat
