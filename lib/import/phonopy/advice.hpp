// What to tell a user whose phono3py run has not yet written its force constants.
#pragma once

#include "import/folder.hpp"

namespace viscoheat {

/// The commands that make fc2.hdf5 and fc3.hdf5, for the version that wrote the folder. "" if it holds no such run.
std::string phono3py_advice(const Folder& folder);

}  // namespace viscoheat
