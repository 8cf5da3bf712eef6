PUBLISHED = graphite
PLOT_OPTIONS = --figure flux
include ../../../pipelines/device.mk
