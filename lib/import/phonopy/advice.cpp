#include "import/phonopy/advice.hpp"

#include <fmt/format.h>

#include "import/phonopy/yaml.hpp"
#include "text/text_file.hpp"

namespace viscoheat {

// phono3py-load came with version 1.20. Version 4 gave its job to phono3py, and that of collecting forces to
// phono3py-init.
std::string phono3py_advice(const Folder& folder) {
  const auto files = folder.all({"phono3py_params*.yaml", "phono3py_disp.yaml", "phono3py.yaml"});
  if (files.empty() && !folder.has("disp_fc3.yaml") && !folder.has("forces_fc3"))
    return folder.has("phonopy*.yaml") ? "Its files are phonopy's: write FORCE_CONSTANTS with phonopy's --writefc" : "";
  const std::string file = files.empty() ? "" : files.front().filename().string();
  const Version version = files.empty() ? Version{1, 0, 0} : written_by(read_start(files.front()));
  const bool split_commands = version[0] >= 4, has_forces = folder.has("forces_fc3") || named_like(file, "params");
  const std::string collect = has_forces ? "Make"
                                         : fmt::format("Collect the forces with `phono3py{} --cf3 FILES`, then make",
                                                       split_commands ? "-init" : "");
  const std::string command = split_commands ? fmt::format("`phono3py {}`", file)
                              : version >= Version{1, 20, 0} || version == Version{}
                                  ? fmt::format("`phono3py-load {}`", file)
                                  : "`phono3py --sym-fc` and the run's --dim, --pa and -c";
  return fmt::format("{} fc2.hdf5 and fc3.hdf5 there with {}", collect, command);
}

}  // namespace viscoheat
