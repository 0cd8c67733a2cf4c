<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Graz"><coordinates><x>15.44</x><y>47.07</y></coordinates></node>
   <node id="Linz"><coordinates><x>14.29</x><y>48.31</y></coordinates></node>
   <node id="Wörgl"><coordinates><x>12.06</x><y>47.49</y></coordinates></node>
  </nodes>
  <links>
   <link id="south">
    <source>Graz</source><target>Wörgl</target><setupCost>7.0</setupCost>
    <additionalModules>
     <addModule><capacity>10.0</capacity><cost>4.0</cost></addModule>
     <addModule><capacity>25.0</capacity><cost>9.0</cost></addModule>
    </additionalModules>
   </link>
   <link id="east">
    <source>Graz</source><target>Linz</target><routingCost>0.5</routingCost>
    <preInstalledModule><capacity>12.0</capacity><cost>100.0</cost></preInstalledModule>
    <additionalModules><addModule><capacity>10.0</capacity><cost>3.0</cost></addModule></additionalModules>
   </link>
   <link id="west">
    <source>Wörgl</source><target>Linz</target><setupCost>2.0</setupCost>
    <preInstalledModule><capacity>40.0</capacity><cost>0.0</cost></preInstalledModule>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="big">
   <source>Graz</source><target>Wörgl</target>
   <routingUnit>2</routingUnit><demandValue>11.0</demandValue><maxPathLength>1</maxPathLength>
   <admissiblePaths><admissiblePath id="P_0"><linkId>south</linkId></admissiblePath></admissiblePaths>
  </demand>
  <demand id="small"><source>Linz</source><target>Graz</target><demandValue>8.0</demandValue></demand>
  <demand id="idle"><source>Linz</source><target>Wörgl</target><demandValue>0.0</demandValue></demand>
 </demands>
</network>
