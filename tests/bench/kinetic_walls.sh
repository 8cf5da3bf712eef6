# vhe-solve beside bte-solve in heaters, ribbons, bends and constrictions: the error of each setting, what vhe-solve
# estimates of it, and whether it warns.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

# device SHAPE: its file, with HOT and COLD for the temperatures. Each is one unit wide where it is narrowest.
device() {
  local between='[[boundary]]\nsegment = %s\ntemperature = "HOT K"\n[[boundary]]\nsegment = %s\ntemperature = "COLD K"\n'
  printf 'temperature = "COLD K"\n[geometry]\nunit = "um"\n'
  # shellcheck disable=SC2059
  case $1 in
    heater) printf '%s\n' 'polygon = [[-10, -10], [10, -10], [10, 0], [-10, 0]]' '[[boundary]]' 'segment = [[-0.5, 0], [0.5, 0]]' \
      'heat_flux = "1 MW/m2"' '[[boundary]]' 'segment = [[-10, 0], [-10, -10], [10, -10], [10, 0]]' 'temperature = "COLD K"' ;;
    ribbon) printf '%s\n' 'polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]' '[[boundary]]' 'segment = [[0, 0], [0, 1]]' 'periodic = "end"' \
      'temperature_drop = "1 K"' '[[boundary]]' 'name = "end"' 'segment = [[1, 0], [1, 1]]' ;;
    bend) printf "polygon = [[0, 0], [4, 0], [4, 4], [3, 4], [3, 1], [0, 1]]\n$between" '[[0, 0], [0, 1]]' '[[3, 4], [4, 4]]' ;;
    constriction) printf "polygon = [[0, 0], [3, 0], [3, 2], [4, 2], [4, 0], [7, 0], [7, 5], [4, 5], [4, 3], [3, 3], [3, 5], [0, 5]]\n$between" \
      '[[0, 0], [0, 5]]' '[[7, 0], [7, 5]]' ;;
  esac
}

# result SHAPE TEMPERATURE COMMAND...: the rise under the middle of a heater, or else the current.
result() {
  local shape=$1 temperature=$2
  shift 2
  if [ "$shape" = heater ]; then
    "$@" --probe 0,0 --csv | awk -F, -v base="$temperature" 'NR == 2 { printf "%.8g\n", $3 - base }'
  else
    "$@" --csv | awk -F, 'NR == 2 { print $2 }'
  fi
}

# compare CRYSTAL TEMPERATURE SHAPE WIDTH: a line for each setting, with its error and the estimate of that in percent.
compare() {
  local exact own setting options=(--device device.toml --set "geometry.unit=$4um")
  device "$3" | sed "s/COLD/$2/; s/HOT/$(($2 + 1))/" > device.toml
  exact=$(result "$3" "$2" bte-solve -q "$1.nc" "${options[@]}" --tolerance 0.02)
  for setting in walls=kinetic conductivity=diffusive conductivity=total; do
    own=$(result "$3" "$2" vhe-solve "$1-coefficients.nc" "${options[@]}" --set "$setting" -o device.nc 2> warnings.log)
    ncdump -v boltzmann_resistance device.nc | awk -v name="$*" -v setting="${setting#*=}" -v own="$own" -v exact="$exact" \
      -v warned="$(grep -c 'warning.*bte-solve' warnings.log)" '/^ boltzmann_resistance =/ {
        print name, setting, 100 * (own / exact - 1), 100 * (name ~ /heater/ ? 1 / $3 : $3) - 100, warned }'
  done
}

for job in "silicon 4% xyz 300 0.2 2 20 200" "diamond 4% xyz 300 0.2 2 20 200" "diamond 4% xyz 150 0.3 3 30 300" \
  "graphite 8% xy 300 0.1 1 10 100" "graphite 8% xy 100 3 10 30 300"; do
  read -r crystal accuracy axes temperature widths <<< "$job"
  phonon-import -q "$EXAMPLES/$crystal" |
    scatter-diag -q --accuracy "$accuracy" --components "$axes" -T "$temperature" --boltzmann -o "$crystal.nc"
  visc-coeffs -q "$crystal.nc" -o "$crystal-coefficients.nc"
  for shape in heater ribbon bend constriction; do
    for width in $widths; do compare "$crystal" "$temperature" "$shape" "$width"; done
  done
done > results.txt

echo "Percent above the Boltzmann equation (vhe-solve's own estimate; ! where it warns)"
awk 'BEGIN { printf "%-36s %18s %18s %18s", "crystal, K, shape, width in um", "kinetic", "diffusive", "total" }
  $5 == "kinetic" { printf "\n%-36s", $1 " " $2 " " $3 " " $4 }
  { printf " %18s", sprintf("%+.0f (%+.0f)%s", $6, $7, $8 ? "!" : " ")
    if ($6 ^ 2 > 20 ^ 2) { large++; missed += !$8 }
    if ($6 ^ 2 < 5 ^ 2) { small++; raised += $8 } }
  END { printf "\nmissed: %d of %d errors over 20%%; raised: %d of %d under 5%%\n", missed, large, raised, small }' results.txt
