# Wires, bars, a porous membrane and the comparison with experiment, on modes without a mesh.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

# result LABEL OPTIONS...: measures bte-solve, and prints its first conductivity.
result() {
  measure "$1" bte-solve -q "${@:2}" --csv
  awk -F, '/conductivity/ { for (i = NF; i > 0; i--) if ($i ~ /^effective_conductivity/) at = i; next }
           at { printf "    %.4g W/(m K)\n", $at; exit }' last.log
}

heading "Wires and bars to 1%, on modes from --accuracy 2%, every core"
phonon-import -q "$EXAMPLES/silicon" --mass-variance 2.007e-4 -o silicon.nc
measure "silicon's modes at 100 and 300 K" scatter-diag silicon.nc --accuracy 2% -T 100,300 --boltzmann -o warm.nc
for temperature in 300 100; do
  for size in 1nm 56nm 115nm 10um 1cm; do
    result "a wire of $size at $temperature K" warm.nc -T $temperature --wire $size --tolerance 0.01
  done
done
for size in 10nm 1um 1cm; do
  result "a bar of $size × 100 nm at 300 K" warm.nc -T 300 --ribbon $size --thickness 100nm --tolerance 0.01
done

heading "A porous membrane, and experiment"
result "the example's cell to 1%" warm.nc --device "$EXAMPLES/devices/membrane/device.toml"
measure "make experiment" env -u MAKEFLAGS make -f "$ROOT/pipelines/experiment.mk" VISCOHEAT_BIN="$BUILD/bin" OUT=experiment
for temperature in 20 4.9511; do
  result "a rod of 5 mm at $temperature K, on its modes" experiment/relaxons.nc -T $temperature --wire 5mm --tolerance 0.01
done
