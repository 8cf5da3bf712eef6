// An eighth of a block with a heater in its middle. It has no rough wall, since the two codes differ in those: GiftBTE's
// keeps a phonon in its band, and ours does not.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 100, 100, 100};
Box(2) = {0, 0, 0, 10, 10, 10};
BooleanFragments{ Volume{1, 2}; Delete; }{}

e = 1e-3;
Physical Volume("solid") = Volume{:};
Physical Surface("sink") = {Surface In BoundingBox{100 - e, -e, -e, 101, 101, 101},
                            Surface In BoundingBox{-e, 100 - e, -e, 101, 101, 101},
                            Surface In BoundingBox{-e, -e, 100 - e, 101, 101, 101}};
Physical Surface("mirrors") = {Surface In BoundingBox{-e, -e, -e, e, 101, 101},
                               Surface In BoundingBox{-e, -e, -e, 101, e, 101},
                               Surface In BoundingBox{-e, -e, -e, 101, 101, e}};

MeshSize{ PointsOf{ Volume{:}; } } = 70;
MeshSize{ Point In BoundingBox{-e, -e, -e, 10 + e, 10 + e, 10 + e} } = 10;
