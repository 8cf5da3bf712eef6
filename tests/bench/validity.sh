# The sizes from which each simpler law is within 10% of the Boltzmann equation, as the validation page has them.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

# from_size SAMPLE: for each temperature and law, the least size in µm from which all larger ones are within 10%.
from_size() {
  awk -F, -v sample="$1" 'NR == 1 { exact = sample == "grating" ? 4 : 3; next }
    { if (!($1 in largest)) order[rows++] = $1
      if ($2 != largest[$1]) { following[$1, largest[$1]] = $2; largest[$1] = $2 }
      $(exact + 4) = $(exact + 5)  # past the estimated error
      for (law = 1; law <= 4; law++)
        if ($(exact + law) == "" || ($(exact + law) - $exact) ^ 2 > (sample == "grating" ? 0.1 : 0.1 * $exact) ^ 2) failed[$1, law] = $2 }
    END { for (row = 0; row < rows; row++) {
      t = order[row]; printf "  %4g K %-8s", t, sample
      for (law = 4; law >= 1; law--) printf " %10s", failed[t, law] == largest[t] ? "-" : sprintf("%.3g", 1e6 * following[t, failed[t, law]])
      print "" } }'
}

for job in "graphite 5% 50,100,300 xy" "diamond 3% 100,300 xyz" "silicon 3% 100,300 xyz"; do
  read -r crystal accuracy temperatures axes <<< "$job"
  printf '\n%-17s %10s %10s %10s %10s\n' "$crystal" kinetic Fourier diffusive published
  phonon-import -q "$EXAMPLES/$crystal" | scatter-diag -q --accuracy "$accuracy" --components "$axes" \
    -T "$temperatures" --boltzmann -o relaxons.nc
  for sample in ribbon across grating; do
    bte-solve -q relaxons.nc --$sample 0.1um:1mm:17log --tolerance 0.01 --csv | from_size $sample
  done
done
