# The solid of device.toml in graded bricks, which suit finite volumes better than tetrahedra, in Gmsh's format 4.1.
# With -v n=N, the heater has N of them along each edge, and the rest 2N. Volume 2 is the heater. Surface 1 is the sink,
# and 2 the mirrors.

function plane(k) { return k <= n ? 10 * k / n : 10 ^ (1 + (k - n) / (2 * n)) }
function node(i, j, k) { return " " (1 + i + (last + 1) * (j + (last + 1) * k)) }
function add(block, corners) { lines[block, ++sizes[block]] = ++elements corners }
function across_z(i, j, k) { return node(i, j, k) node(i + 1, j, k) node(i + 1, j + 1, k) node(i, j + 1, k) }

BEGIN {
  last = 3 * n; nodes = (last + 1) ^ 3
  for (i = 0; i < last; i++)
    for (j = 0; j < last; j++) {
      for (k = 0; k < last; k++) add(i < n && j < n && k < n ? "3 2 5" : "3 1 5", across_z(i, j, k) across_z(i, j, k + 1))
      for (k = 0; k <= last; k += last) {
        add(k ? "2 1 3" : "2 2 3", across_z(i, j, k))
        add(k ? "2 1 3" : "2 2 3", node(k, i, j) node(k, i + 1, j) node(k, i + 1, j + 1) node(k, i, j + 1))
        add(k ? "2 1 3" : "2 2 3", node(i, k, j) node(i + 1, k, j) node(i + 1, k, j + 1) node(i, k, j + 1))
      }
    }
  print "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 " nodes " 1 " nodes "\n3 1 0 " nodes
  for (k = 1; k <= nodes; k++) print k
  for (k = 0; k <= last; k++)
    for (j = 0; j <= last; j++)
      for (i = 0; i <= last; i++) printf "%.12g %.12g %.12g\n", plane(i), plane(j), plane(k)
  print "$EndNodes\n$Elements\n4 " elements " 1 " elements
  split("2 1 3,2 2 3,3 1 5,3 2 5", blocks, ",")
  for (b = 1; b <= 4; b++) {
    print blocks[b], sizes[blocks[b]]
    for (k = 1; k <= sizes[blocks[b]]; k++) print lines[blocks[b], k]
  }
  print "$EndElements"
}
