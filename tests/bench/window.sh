# The swing of gratings in graphite, exact and with single modes, as the validation page has it.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

phonon-import -q "$EXAMPLES/graphite" |
  scatter-diag -q --accuracy 5% --components xy -T 50,85,100,125,150,200,300 --boltzmann |
  bte-solve -q --grating 0.01um,0.1um,1um,5.5um,11um,18um,48um --tolerance 0.01 -o gratings.nc
values() { ncks -H -C -s '%f\n' -v "$1" gratings.nc | grep .; }
echo "a row for each of 50, 85, 100, 125, 150, 200 and 300 K; periods of 0.01, 0.1, 1, 5.5, 11, 18 and 48 µm"
paste <(values grating_dip) <(values grating_dip_single_mode) |
  awk '{ printf "  %.2f (%.2f)%s", $1, $2, NR % 7 ? "" : "\n" }'
