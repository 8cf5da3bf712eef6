PUBLISHED = diamond
TOLERANCE = 5e-3
PLOT_OPTIONS = --slice y=0
include ../../../pipelines/device.mk
