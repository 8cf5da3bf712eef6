# The Boltzmann solvers, on graphite at the paper's mesh.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

phonon-import -q "$EXAMPLES/graphite-model" -o crystal.nc
job=(scatter-diag crystal.nc --mesh "49,49,3" --smearing 5.657cm-1)
device=$EXAMPLES/devices/paper-boltzmann/device.toml

heading "The Boltzmann equation: graphite on 49,49,3, every core"
measure "scatter-diag at 100 K" "${job[@]}" -T 100 -o plain.nc
plain=$WALL
measure "the same with --boltzmann" "${job[@]}" -T 100 --boltzmann -o relaxons.nc
ratio "with it over without" "$WALL" "$plain"
ratio "MB that it adds to the file" $(($(stat -c %s relaxons.nc) - $(stat -c %s plain.nc))) 1e6
for sample in grating ribbon across; do
  for size in 10nm 10um 1mm; do measure "--$sample $size" bte-solve relaxons.nc --$sample $size -o result.nc; done
done
measure "the matrices of 12 temperatures" "${job[@]}" -T 40:130:10,150,200 --boltzmann -o window.nc
measure "12 temperatures × 20 gratings" bte-solve window.nc --grating 1um:100um:20log -o result.nc
measure "the paper's shape to 1%" bte-solve relaxons.nc --device "$device" -o result.nc
OMP_NUM_THREADS=1 "$BUILD/bench/boltzmann_rate" relaxons.nc "$device"

heading "Coarser meshes"
scatter-diag -q crystal.nc --mesh 9,9,3 --smearing 20cm-1 -T 100 --boltzmann -o relaxons.nc
measure "9,9,3: the paper's shape to 1%" bte-solve relaxons.nc --device "$device" -o result.nc
OMP_NUM_THREADS=1 "$BUILD/bench/boltzmann_rate" relaxons.nc "$device"
mesh=${DENSE_MESH:-15,15,3}
scatter-diag -q crystal.nc --mesh "$mesh" --smearing 12cm-1 -T 100 --boltzmann -o relaxons.nc
measure "$mesh: a grating" bte-solve relaxons.nc --grating 10um --threads 1 -o result.nc
ours=$CPU
measure "the same by diagonalising the dense matrix" "$BUILD/bench/boltzmann_rate" relaxons.nc
ratio "dense over ours" "$CPU" "$ours"
