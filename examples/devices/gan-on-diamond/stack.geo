// A quarter of a 40 × 40 µm chip: 1 µm of GaN on 15 µm of diamond, with a gate of 1 × 10 µm on top.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, -15, 20, 20, 15};
Box(2) = {0, 0, 0, 20, 20, 1};
Rectangle(100) = {0, 0, 1, 0.5, 5};
BooleanFragments{ Volume{1, 2}; Delete; }{ Surface{100}; Delete; }

e = 1e-3;
Physical Volume("diamond") = Volume In BoundingBox{-e, -e, -16, 21, 21, e};
Physical Volume("GaN") = Volume In BoundingBox{-e, -e, -e, 21, 21, 2};
Physical Surface("gate") = Surface In BoundingBox{-e, -e, 1 - e, 0.6, 5.1, 1 + e};
Physical Surface("base") = Surface In BoundingBox{-e, -e, -16, 21, 21, -15 + e};
Physical Surface("mirrors") = {Surface In BoundingBox{-e, -e, -16, e, 21, 2},
                               Surface In BoundingBox{-e, -e, -16, 21, e, 2}};

MeshSize{ PointsOf{ Volume{:}; } } = 8;
MeshSize{ Point In BoundingBox{-e, -e, -e, 0.6, 5.1, 1 + e} } = 1.2;
