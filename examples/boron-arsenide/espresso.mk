# How the force constants of this folder were made: `make -f espresso.mk -j2`, which takes about 40 minutes of one core.
TITLE = BAs
QMESH = 6,6,6
CUTOFF = 0.475nm
CUTOFF4 = 0.35nm
# The cube of 64 atoms needs half the wavevectors of the supercell that would be chosen.
DISPLACE_OPTIONS = --supercell=-2,-2,2,2,2,2,-2,2,-2 --count 10
include ../../pipelines/espresso.mk
