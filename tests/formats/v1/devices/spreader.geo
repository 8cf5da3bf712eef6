// A quarter of a 12 × 12 × 3 µm block, with a round heater of radius 1.5 µm on top.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 6, 6, 3};
Disk(11) = {0, 0, 3, 1.5};
Rectangle(12) = {0, 0, 3, 6, 6};
BooleanIntersection(13) = { Surface{11}; Delete; }{ Surface{12}; Delete; };
BooleanFragments{ Volume{1}; Delete; }{ Surface{13}; Delete; }

e = 1e-3;
Physical Volume("diamond") = Volume{:};
Physical Surface("heater") = Surface In BoundingBox{-e, -e, 3 - e, 1.6, 1.6, 3 + e};
Physical Surface("base") = Surface In BoundingBox{-e, -e, -e, 6 + e, 6 + e, e};
Physical Surface("mirrors") = {Surface In BoundingBox{-e, -e, -e, e, 6 + e, 3 + e},
                               Surface In BoundingBox{-e, -e, -e, 6 + e, e, 3 + e}};

MeshSize{ PointsOf{ Volume{:}; } } = 2;
MeshSize{ Point In BoundingBox{-e, -e, 3 - e, 1.6, 1.6, 3 + e} } = 0.6;
