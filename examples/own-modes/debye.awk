# Prints the modes and rates of an invented solid as CDL, which ncgen turns into netCDF. All is in SI.
# It has one branch of constant speed in a spherical zone. viscoheat-files(5) explains the variables.

function add(name, value) { data[name] = data[name] (data[name] == "" ? "" : ", ") sprintf("%.15g", value) }

function add_mode(q, cosine, azimuth, weight,    sine, unit, axis) {
  sine = sqrt(1 - cosine ^ 2)
  unit[1] = sine * cos(azimuth); unit[2] = sine * sin(azimuth); unit[3] = cosine
  for (axis = 1; axis <= 3; axis++) {
    add("wavevector", q * unit[axis])
    add("group_velocity", speed * unit[axis])
  }
  add("weight", weight)
  add("angular_frequency", omega[++points] = speed * q)
}

function add_rates(T, w) {
  add("linewidth_normal", 6e-25 * w ^ 2 * T ^ 3)
  add("linewidth_umklapp", 5e-20 * w ^ 2 * T * exp(-600 / T))
  add("linewidth_isotope", 1e-48 * w ^ 4)
}

BEGIN {
  pi = atan2(0, -1); speed = 12000; radius = 2e10; shells = 24; azimuths = 6
  rows = split("100 150 200", temperatures)
  add("cell_volume", 6 * pi ^ 2 / radius ^ 3)  # the cell whose zone has the volume of the sphere

  # The modes of one octant, with Gauss's rule in the cosine. A weight is in proportion to a part of the zone.
  split("0.069431844202974 0.330009478207572 0.669990521792428 0.930568155797026", cosines)
  split("0.173927422568727 0.326072577431273 0.326072577431273 0.173927422568727", shares)
  for (shell = 0.5; shell < shells; shell++)
    for (c = 1; c <= 4; c++)
      for (a = 0.5; a < azimuths; a++)
        add_mode(radius * shell / shells, cosines[c], pi / 2 * a / azimuths, shell ^ 2 * shares[c])

  # The eight changes of sign give the other octants.
  for (g = 0; g < 8; g++)
    for (n = 0; n < 9; n++) add("rotation", n % 4 ? 0 : int(g / 2 ^ (n / 4)) % 2 ? -1 : 1)

  for (row = 1; row <= rows; row++) {
    add("temperature", temperatures[row])
    for (point = 1; point <= points; point++) add_rates(temperatures[row], omega[point])
  }

  print "netcdf modes { dimensions:"
  print "  temperature = " rows ", point = " points ", band = 1, operation = 8, i = 3, j = 3;"
  print "variables: double"
  print "  temperature(temperature), cell_volume, rotation(operation, i, j), weight(point), wavevector(point, i),"
  print "  angular_frequency(point, band), group_velocity(point, band, i), linewidth_normal(temperature, point, band),"
  print "  linewidth_umklapp(temperature, point, band), linewidth_isotope(temperature, point, band);"
  print "data:"
  for (name in data) print "  " name " = " data[name] ";"
  print "}"
}
