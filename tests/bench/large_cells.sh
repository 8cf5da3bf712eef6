# Cells of 2 to 60 atoms, beside what --dry-run promises.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
phonon-import -q "$EXAMPLES/silicon" -o 2.nc

heading "Silicon, repeated and with random masses; one thread"
for job in "2 - 27" "10 5,1,1 5,9,9" "16 2,2,2 7" "36 2,3,3 4" "60 2,3,5 3"; do
  read -r atoms repeats mesh <<< "$job"
  IFS=, read -ra repeats <<< "$repeats"
  [ "$atoms" -eq 2 ] || "$BUILD/bench/alloy" 2.nc "${repeats[@]}" "$atoms.nc"
  measure "$atoms atoms, mesh $mesh" scatter-diag "$atoms.nc" --mesh "$mesh" --threads 1 -o relaxons.nc
  sed -n 's/.*points; about/    promised:/p' last.log
done

printf '\nThe kernel, one thread\n'
printf '  10 atoms, 5,9,9: ' && OMP_NUM_THREADS=1 "$BUILD/bench/kernel_rate" 10.nc 5 9 9 2cm-1
printf '  36 atoms, 4: ' && OMP_NUM_THREADS=1 "$BUILD/bench/kernel_rate" 36.nc 4 4 4 1.9cm-1
