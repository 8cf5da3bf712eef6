# Each stage on the example crystals, at the paper's meshes.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

heading "Stages, one thread, 300 K"
for job in "silicon 19 2cm-1" "silicon 27 1.414cm-1" "diamond 27 5.657cm-1" "graphite-model 49,49,3 5.657cm-1"; do
  read -r crystal mesh smearing <<< "$job"
  measure "phonon-import $crystal" phonon-import "$EXAMPLES/$crystal" -o "$crystal.nc"
  measure "scatter-diag --mesh $mesh --smearing $smearing" \
    scatter-diag "$crystal.nc" --mesh "$mesh" --smearing "$smearing" --threads 1 -o relaxons.nc
  measure visc-coeffs visc-coeffs relaxons.nc -o coefficients.nc
done
measure fdn-map fdn-map coefficients.nc -o fdn.nc
measure second-sound second-sound coefficients.nc -o sound.nc
measure vhe-plot vhe-plot fdn.nc -o fdn.png

printf '\nThe kernel, one thread\n'
printf '  silicon, 27: ' && OMP_NUM_THREADS=1 "$BUILD/bench/kernel_rate" silicon.nc 27 27 27 1.414cm-1
printf '  graphite-model, 49,49,3: ' && OMP_NUM_THREADS=1 "$BUILD/bench/kernel_rate" graphite-model.nc 49 49 3 5.657cm-1
