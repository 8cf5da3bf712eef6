# The complete spectrum at the paper's meshes, and its sums against the iterative solver's.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

heading "Every relaxon at 300 K, two threads"
for job in "silicon 27 1.414cm-1" "graphite-model 49,49,3 5.657cm-1"; do
  read -r crystal mesh smearing <<< "$job"
  phonon-import -q "$EXAMPLES/$crystal" -o crystal.nc
  for solver in dense iterative; do
    measure "$crystal, $mesh, $solver" \
      scatter-diag -q crystal.nc --mesh "$mesh" --smearing "$smearing" --solver "$solver" --threads 2 --csv
    awk -F, '$1 == 300 { print "    " $2 " relaxons, κ = " $4 ", η xxxx = " $7 ", η xyxy = " $8 }' last.log
  done
done
