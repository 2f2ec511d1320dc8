<?xml version="1.0"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2">
<Units><Metric linearUnit="meter" angularUnit="decimal degrees"/></Units>
<CoordinateSystem epsgCode="32613"/>
<CgPoints><CgPoint name="a">0 0</CgPoint></CgPoints>
<Alignments><Alignment name="A" length="357.08" staStart="100">
<CoordGeom>
<Line><Start pntRef="a"/><End>0 100</End></Line>
<Curve rot="ccw" radius="100"><Start>0 100</Start><Center>100 100</Center><End>100 200</End></Curve>
<Spiral rot="ccw" spiType="clothoid" length="60" radiusStart="INF" radiusEnd="300">
<Start>100 200</Start><PI>140.021 200</PI><End>159.940 198.001</End></Spiral>
</CoordGeom>
<Profile><ProfAlign name="P"><PVI>100 10</PVI><ParaCurve length="40">200 14</ParaCurve>
<CircCurve length="20" radius="1000">300 12</CircCurve><PVI>417 12</PVI></ProfAlign></Profile>
<Feature code="corridor"><Property label="id" value="1"/></Feature>
</Alignment></Alignments>
</LandXML>
