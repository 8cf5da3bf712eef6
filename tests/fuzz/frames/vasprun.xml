<?xml version="1.0" encoding="ISO-8859-1"?>
<modeling>
<parameters>
<separator name="electronic" ><separator name="electronic convergence" ><i type="int" name="NELM">60</i></separator></separator>
<separator name="response functions" ><i type="int" name="NELM">1</i></separator>
</parameters>
<atominfo><array name="atoms" ><set><rc><c>B </c><c>   1</c></rc><rc><c>As</c><c>   2</c></rc></set></array></atominfo>
<calculation>
<scstep/><scstep/>
<structure><crystal>
<varray name="basis" >
<v>      4.00000000       0.00000000       0.00000000 </v>
<v>      0.00000000       3.00000000       0.00000000 </v>
<v>      0.00000000       0.00000000       3.00000000 </v>
</varray>
</crystal>
<varray name="positions" >
<v>      0.00250000       0.00666667       0.99000000 </v>
<v>      0.49750000       0.49333333       0.51000000 </v>
</varray>
</structure>
<varray name="forces" >
<v>     -0.10000000      -0.20000000       0.30000000 </v>
<v>      0.10000000       0.20000000      -0.30000000 </v>
</varray>
</calculation>
<calculation>
<scstep/><scstep/>
<structure><crystal>
<varray name="basis" >
<v>      4.00000000       0.00000000       0.00000000 </v>
<v>      0.00000000       3.00000000       0.00000000 </v>
<v>      0.00000000       0.00000000       3.00000000 </v>
</varray>
</crystal>
<varray name="positions" >
<v>      0.99750000       0.99333333       0.01000000 </v>
<v>      0.50250000       0.50666667       0.49000000 </v>
</varray>
</structure>
<varray name="forces" >
<v>      0.10000000       0.20000000      -0.30000000 </v>
<v>     -0.10000000      -0.20000000       0.30000000 </v>
</varray>
</calculation>
</modeling>
