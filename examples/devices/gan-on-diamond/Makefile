# For the gate's temperature against the bond: make SWEEP='interface.1.conductance=20MW/m2K 50MW/m2K 200MW/m2K'
PUBLISHED = diamond
TOLERANCE = 1e-3
PLOT_OPTIONS = --slice y=0
include ../../../pipelines/device.mk
