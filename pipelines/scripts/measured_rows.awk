# With columns.awk: reads a table of bte-solve, and then one of measurements, whose rows it leaves in T, size and
# measured for the next script. `computed(T, size)` interpolates the first table, by cubics in the logarithms.
file == 1 {
  if (!($1 in row_of)) temperatures[row_of[$1] = ++rows] = $1
  if (!($2 in column_of)) sizes[column_of[$2] = ++columns] = $2
  table[row_of[$1], column_of[$2]] = $3
  next
}

{
  T = "T_K" in column ? cell("T_K") : temperatures[1]
  size = "T_K" in column && !("diameter_nm" in column) ? sizes[1] : 1e-9 * $1
  measured = cell("kappa_W_per_mK")
}

# Lagrange's weights for the four points of an axis that lie around x, or for all if it has fewer.
function find_weights(axis, count, x, weights,    first, last, i, j) {
  for (first = 1; first + 3 < count && axis[first + 2] < x; first++);
  last = first + 3 < count ? first + 3 : count
  for (i = first; i <= last; i++) {
    weights[i] = 1
    for (j = first; j <= last; j++) if (j != i) weights[i] *= log(x / axis[j]) / log(axis[i] / axis[j])
  }
}

function computed(at_T, at_size,    of_row, of_column, i, j, sum) {
  split("", of_row)
  split("", of_column)
  find_weights(temperatures, rows, at_T, of_row)
  find_weights(sizes, columns, at_size, of_column)
  for (i in of_row) for (j in of_column) sum += of_row[i] * of_column[j] * log(table[i, j])
  return exp(sum)
}
