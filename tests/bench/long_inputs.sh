# How the time grows with the rows of a table, and with the pulses of a formula.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
visc-coeffs --published diamond -o diamond.nc
CPU=0 OWN=0

heading "A table, interpolated to as many temperatures as it has rows"
for rows in 100 1000; do
  visc-coeffs -q diamond.nc -T "200:400:${rows}log" --csv > table.csv
  before=("$CPU" "$OWN")
  measure "$rows rows" visc-coeffs --table table.csv -T "201:399:${rows}log" -o table.nc
done
growth "${before[@]}"

heading "A bar under a train of pulses"
for pulses in 5 50; do
  flux=0
  for ((n = 1; n <= pulses; n++)); do flux+=" + 1e10 * (t > $n.1e-9) * (t < $n.3e-9)"; done
  cat > pulses.toml << END
temperature = 300
geometry = { unit = "um", polygon = [[0, 0], [2, 0], [2, 1], [0, 1]] }
boundary = [{ segment = [[0, 0], [0, 1]], heat_flux = "$flux" }, { segment = [[2, 0], [2, 1]], temperature = 300 }]
transient = { end = "$((pulses + 1)) ns" }
END
  before=("$CPU" "$OWN")
  measure "$pulses pulses" vhe-solve diamond.nc --device pulses.toml --threads 1 -o pulses.nc
done
growth "${before[@]}"
