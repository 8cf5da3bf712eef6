# An invented, isotropic solid that is roughly silicon at 300 K: eight bands with free paths from 0.5 nm to 1 µm.
# With -v form=table it prints GiftBTE's table of bands, and otherwise our file of modes as CDL. All is in SI.

function add(name, value) { data[name] = data[name] (data[name] == "" ? "" : ", ") sprintf("%.15g", value) }

# The nodes and weights of Gauss's rule on (0, 1), by Newton's method.
function gauss(count,    n, k, step, x, p, before, older, slope) {
  for (n = 1; n <= count; n++) {
    x = cos(pi * (n - 0.25) / (count + 0.5))
    for (step = 0; step < 20; step++) {
      p = 1; before = 0
      for (k = 1; k <= count; k++) { older = before; before = p; p = ((2 * k - 1) * x * before - (k - 1) * older) / k }
      slope = count * (x * p - before) / (x * x - 1)
      x -= p / slope
    }
    cosines[n] = (1 + x) / 2; shares[n] = 1 / ((1 - x * x) * slope ^ 2)
  }
}

# Its frequency is so low that it holds k_B, and its weight then sets its heat.
function add_mode(b, cosine, azimuth, weight,    unit, axis) {
  unit[1] = sqrt(1 - cosine ^ 2) * cos(azimuth); unit[2] = sqrt(1 - cosine ^ 2) * sin(azimuth); unit[3] = cosine
  for (axis = 1; axis <= 3; axis++) {
    add("wavevector", omega / speed[b] * unit[axis])
    add("group_velocity", speed[b] * unit[axis])
  }
  add("weight", weight); add("angular_frequency", omega); points++
  add("linewidth_normal", 0); add("linewidth_umklapp", rate[b]); add("linewidth_isotope", 0)
}

BEGIN {
  pi = atan2(0, -1); omega = 1e11; capacity = 1.6e6; angles = 12
  bands = split("0.30 0.25 0.18 0.13 0.08 0.045 0.012 0.003", heat)
  split("300 600 1000 1500 2300 3400 4800 6000", speed)
  for (b = 1; b <= bands; b++) { rate[b] = speed[b] / (0.5e-9 * 3 ^ (b - 1)); scattering += heat[b] * rate[b] }
  if (form == "table") {
    for (b = 1; b <= bands; b++)
      printf "%g %.12g %.12g %.12g %g\n", speed[b], 1 / rate[b], capacity * heat[b], heat[b] * rate[b] / scattering, heat[b]
    exit
  }
  gauss(angles)
  for (b = 1; b <= bands; b++)
    for (c = 1; c <= angles; c++)
      for (a = 0.5; a < angles; a++) add_mode(b, cosines[c], pi / 2 * a / angles, heat[b] * shares[c])
  for (g = 0; g < 8; g++)
    for (n = 0; n < 9; n++) add("rotation", n % 4 ? 0 : int(g / 2 ^ (n / 4)) % 2 ? -1 : 1)
  add("temperature", 300); add("cell_volume", 1.380649e-23 / capacity)

  print "netcdf modes { dimensions: temperature = 1, point = " points ", band = 1, operation = 8, i = 3, j = 3;"
  print "variables: double"
  print "  temperature(temperature), cell_volume, rotation(operation, i, j), weight(point), wavevector(point, i),"
  print "  angular_frequency(point, band), group_velocity(point, band, i), linewidth_normal(temperature, point, band),"
  print "  linewidth_umklapp(temperature, point, band), linewidth_isotope(temperature, point, band);"
  print "data:"
  for (name in data) print "  " name " = " data[name] ";"
  print "}"
}
