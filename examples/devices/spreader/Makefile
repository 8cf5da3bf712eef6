PUBLISHED = diamond
PLOT_OPTIONS = --slice y=0
include ../../../pipelines/device.mk
