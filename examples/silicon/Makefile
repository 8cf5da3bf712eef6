TITLE = silicon
MESH = 19
SMEARING = 2cm-1
MESHES = 11 15 19 23
include ../../pipelines/crystal.mk
