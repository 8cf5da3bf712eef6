# Dense meshes with --thin: the sampling error, and the growth of memory.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
for crystal in silicon diamond graphite-model; do phonon-import -q "$EXAMPLES/$crystal" -o "$crystal.nc"; done
jobs=("silicon 23" "diamond 23" "graphite-model 23,23,7")
if [ -d "${REFERENCE_DATA:-}" ]; then
  for crystal in silicon-phono3py aln-phono3py; do phonon-import -q "$REFERENCE_DATA/$crystal" -o "$crystal.nc"; done
  jobs+=("silicon-phono3py 23" "aln-phono3py 17,17,11")
fi

printf '\nThe largest error of --thin 300 in κ, μ and D, over three seeds at 100 and 300 K\n'
for job in "${jobs[@]}"; do
  read -r crystal mesh <<< "$job"
  run=(scatter-diag -q "$crystal.nc" --mesh "$mesh" -T "100,300" --cache elements)
  "${run[@]}" | visc-coeffs --csv > whole.csv
  for seed in 1 2 3; do "${run[@]}" --thin 300 --seed $seed | visc-coeffs --csv > "seed$seed.csv"; done
  rm elements
  awk -v job="$job" -f "$ROOT/pipelines/scripts/columns.awk" -f "$ROOT/tests/bench/thinning.awk" whole.csv seed?.csv
done

heading "Silicon with --thin 300 at 300 K, two threads"
for mesh in 31 61; do measure "$mesh³" scatter-diag silicon.nc --mesh $mesh --thin 300 --threads 2 -o relaxons.nc; done
echo "  the number of modes grows by 7.6"
