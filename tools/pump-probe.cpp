// pump-probe: what a probe sees of flat layers under a pump, and fits of that to measurements.
#include "boltzmann_cli/run_stack.hpp"
#include "boltzmann_cli/solver_options.hpp"

namespace {

using namespace viscoheat;

const Usage usage{
    .tool = "pump-probe",
    .arguments = "[INPUT]",
    .purpose =
        "Predicts the signal of thermoreflectance or of a grating on a stack of layers, and fits it to measurements.\n"
        "Ordinary conductors obey Fourier's law, and need no INPUT. One layer may be the crystal of INPUT, which is\n"
        "from scatter-diag --boltzmann, and obeys the Boltzmann equation.",
    .example = "pump-probe --stack stack.toml --measured sweep.csv --fit layer.1.conductance -o fit.nc",
    .options = {{"stack", "FILE", "the layers, the beams and the kind of signal, in TOML"},
                {"set", "KEY=VALUE", "override a value of that file, such as layer.1.thickness=60nm; repeatable", true},
                {"measured", "FILE", "take the frequencies, times or offsets from this table, and keep its data"},
                {"columns", "NAME,...", "name that table's columns as a header would, with - for one to pass over"},
                {"fit", "KEY,...", "fit these values of the stack file to the measurements"},
                {"sensitivity", "KEY,...", "give the change of the signal with each of these values"},
                single_mode_option,
                {"tolerance", "REL", "the error allowed in solving the crystal (default: 1e-3)"}},
    .parallel = true};

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run_stack); }
