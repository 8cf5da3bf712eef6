PUBLISHED = graphite
SOLVE_OPTIONS = --set conductivity=total
include ../../../pipelines/device.mk
