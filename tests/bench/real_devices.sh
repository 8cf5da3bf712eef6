# Devices with a conductor, against frequency and in time, on modes that are sampled to 3%.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

# solved LABEL ARGUMENT...
solved() {
  measure "$1" bte-solve "${@:2}" -o result.nc
  grep -E 'warning|modes stand|cells' last.log | sed 's/^bte-solve:/   /'
}

heading "Real devices: every core"
phonon-import -q "$EXAMPLES/graphite" | scatter-diag -q --accuracy 3% --components xy -T 100 --boltzmann -o graphite.nc
solved "a pulse in graphite, to 2%" graphite.nc --device "$EXAMPLES/devices/pulse/device.toml" --tolerance 0.02

[ -d "${REFERENCE_DATA:-}" ] || { echo "  the nickel line needs REFERENCE_DATA" && exit 0; }
phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --accuracy 3% -T 300 --boltzmann -o silicon.nc
line=(silicon.nc --device "$REFERENCE_DATA/devices/line.toml")
solved "a nickel line on silicon, to 1%" "${line[@]}"
solved "the same at 20 frequencies" "${line[@]}" --set frequency.frequencies=1MHz:1GHz:20log
solved "the steady line from cells of 400 nm" "${line[@]}" --set geometry.mesh_size=400nm
small=("$CPU" "$OWN")
solved "from cells of 125 nm" "${line[@]}" --set geometry.mesh_size=125nm
growth "${small[@]}"
