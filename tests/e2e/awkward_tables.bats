#!/usr/bin/env bats
# Tables and sweeps in which every word, unit and cell must count.

load common

CONDUCTORS=$EXAMPLES/stacks/conductors/stack.toml
SWEEPS=${REFERENCE_DATA:-}/awkward/sweeps
TABLES=${REFERENCE_DATA:-}/awkward/tables

# points TABLE: the temperature and conductivity of each point that vhe-plot draws.
points() {
  visc-coeffs --published silicon -o c.nc
  vhe-plot -q c.nc --measured "$1" -o f.svg --script f.gp
  awk 'NF == 4 && /^[0-9. ]+$/ { printf "%s:%s ", $1, $2 }' f.gp
}

@test "channels in different units, and decimal commas, give the phase that was measured" {
  need_reference_data
  for table in mixed-units decimal-commas; do
    bte-solve -q --stack "$CONDUCTORS" --measured "$SWEEPS/$table.csv" -o s.nc
    near "$(value s.nc phase_measured frequency,0)" -0.13132 1e-3
  done
}

@test "one noisy row among lags does not spoil the fit" {
  need_reference_data
  bte-solve -q --stack "$CONDUCTORS" --measured "$SWEEPS/one-negative-lag.csv" \
    --fit layer.gold.conductance,layer.sapphire.thermal_conductivity -o s.nc
  near "$(value s.nc fitted_value parameter,1)" 35 0.03
}

@test "positions, an inverse ratio and a factor in a header are refused by name" {
  need_reference_data
  refuses 1 "'X \(um\)' seems to be a position" bte-solve --stack "$CONDUCTORS" --measured "$SWEEPS/stage-positions.csv" -o s.nc
  refuses 1 "'-Vout/Vin'.*inverse" bte-solve --stack "$SWEEPS/tdtr.toml" --measured "$SWEEPS/inverse-ratio.csv" -o s.nc
  visc-coeffs --published silicon -o c.nc
  refuses 1 "'k x 100.*factor" vhe-plot c.nc --measured "$SWEEPS/factor-in-header.csv" -o f.svg
  [[ ! -e s.nc && ! -e f.svg ]]
}

@test "quotes in notes cost no row, and an empty cell takes no neighbour's value" {
  need_reference_data
  [ "$(points "$TABLES/notes.csv")" = "100:880 200:260 250:190 300:148 " ]
  [ "$(points "$TABLES/empty-cell.txt")" = "100:880 300:148 " ]
}

@test "a table of coefficients keeps the row whose note runs over two lines" {
  visc-coeffs --published diamond -T 100,200,300 --csv > plain.csv
  sed '1s/^/note,/; 2s/^/4" plate,/; 3s/^/"cut,\nand polished",/; 4s/^/,/' plain.csv > noted.csv
  visc-coeffs -q --table noted.csv --csv | cmp - plain.csv
}

@test "temperatures may be listed in degrees Celsius" {
  visc-coeffs --published silicon -T 26.85degC -o c.nc
  near "$(value c.nc temperature)" 300 1e-12
}

@test "a pulse's baseline is found from the rows before it" {
  need_reference_data
  pump-probe -q --stack "$SWEEPS/pulse.toml" --measured "$SWEEPS/baseline.csv" --fit layer.2.thermal_conductivity,layer.1.conductance -o s.nc
  near "$(value s.nc fitted_value parameter,0)" 35 0.03
}

@test "a scan is read as its instrument saved it" {
  need_reference_data
  pump-probe -q --stack "$CONDUCTORS" --measured "$SWEEPS/offset-scan.txt" -o s.nc
  [[ $(value s.nc offset | wc -l) -eq 2 && $(value s.nc frequency | wc -l) -eq 6 ]]
  near "$(value s.nc phase_measured offset,1 frequency,1)" -1.20447 1e-5
}
