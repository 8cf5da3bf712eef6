# The example fin, on modes that are sampled to 3%: its time, how that grows, and whether its estimate holds.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

heading "A transistor's fin: every core"
phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --accuracy 3% -T 300 --boltzmann -o silicon.nc
fin=$EXAMPLES/devices/fin/device.toml
measure "to 2%" bte-solve silicon.nc --device "$fin" --tolerance 0.02 -o result.nc
sed 's/^bte-solve:/   /' last.log
rise() { ncdump -v "$1" result.nc | awk -v name="$1" '$1 == name { printf "    %s: %.3f K\n", name, $3 - 300 }'; }
for law in "" _kinetic _fourier; do rise "highest_temperature$law"; done
echo "The first mesh, the last, and three times its cells with twice the modes. That takes 12 GB and ten minutes."
"$BUILD/bench/solid_growth" silicon.nc "$fin"
