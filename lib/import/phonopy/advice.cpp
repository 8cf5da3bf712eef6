#include "import/phonopy/advice.hpp"

#include <fmt/format.h>

#include "core/strings.hpp"
#include "import/phonopy/yaml.hpp"
#include "text/text_file.hpp"

namespace viscoheat {

// Version 4 gave the job of collecting forces to phono3py-init.
std::string phono3py_advice(const Folder& folder) {
  const auto files = folder.all({"phono3py_params*.yaml", "phono3py_disp.yaml", "phono3py.yaml"});
  if (files.empty() && !folder.has("disp_fc3.yaml"))
    return folder.has("phonopy*.yaml") ? "Its files are phonopy's, whose option -f collects the forces in FORCE_SETS"
                                       : "";
  if (!files.empty() && trim(read_start(files.front())).empty())
    return fmt::format("{} is empty", files.front().string());
  const bool split_commands = !files.empty() && written_by(read_start(files.front()))[0] >= 4;
  return fmt::format("It has no FORCES_FC3 either: collect the forces there with `phono3py{} --cf3 FILES`",
                     split_commands ? "-init" : "");
}

}  // namespace viscoheat
