# Sweeps, threads and large meshes.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
for crystal in silicon diamond; do phonon-import -q "$EXAMPLES/$crystal" -o "$crystal.nc"; done

heading "Diamond, 27³, the 23 temperatures of the paper's table"
temperatures=$(visc-coeffs --published diamond --csv | sed '1d; s/,.*//' | paste -sd ,)
sweep=(scatter-diag diamond.nc --mesh 27 --smearing 5.657cm-1 -T "$temperatures" -o relaxons.nc)
measure "one thread" "${sweep[@]}" --threads 1
alone=$WALL
measure "two threads" "${sweep[@]}" --threads 2
ratio "speed-up" "$alone" "$WALL"

heading "Silicon at 2 cm⁻¹ and 300 K, one thread"
measure "19³" scatter-diag silicon.nc --mesh 19 --smearing 2cm-1 --threads 1 -o relaxons.nc
coarse=$CPU
measure "41³" scatter-diag silicon.nc --mesh 41 --smearing 2cm-1 --threads 1 -o relaxons.nc
ratio "growth; the square of the number of points grows by 101" "$CPU" "$coarse"
