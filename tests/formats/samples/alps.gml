# An invented network, with parallel edges, a loop and no multigraph flag.
graph [
  node [ id 0 label "Graz" Longitude 15.44 Latitude 47.07 ]
  node [ id 1 label "Z&#252;rich" Longitude 8.54 Latitude 47.37 ]
  node [ id 2 label "Hut" ]
  node [ id 3 label "Hut" ]
  edge [ source 0 target 1 cost 1200.5 delay 4 capacity 10 protocol "secure" ]
  edge [ source 0 target 1 cost 30 delay 9 existing 1 id "e0" ]
  edge [ source 1 target 2 cost 5 delay 1 ]
  edge [ source 2 target 2 cost 1 delay 1 ]
]
