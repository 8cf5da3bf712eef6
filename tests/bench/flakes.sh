# The error of the rate that stands for a flake's faces, against exact bars.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

widths=30nm,300nm,3um,30um
for crystal in graphite-model silicon; do
  printf '\nA flake of %s: by how many percent the rate conducts too well, at the widths %s\n' $crystal $widths
  phonon-import -q "$EXAMPLES/$crystal" | scatter-diag -q --accuracy 8% -T 50,300 --boltzmann -o relaxons.nc
  "$BUILD/bench/flake_error" relaxons.nc $widths 80nm,1um,10um
done
