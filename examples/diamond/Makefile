TITLE = diamond
MESH = 19
SMEARING = 8cm-1
include ../../pipelines/crystal.mk
