# An invented exercise.
format: 1
title:
  en: Three cuts
  ru: Три отцепа
  uk: Три відчепи
lesson:
  en: >-
    A cut is neighbouring wagons bound for one track. Pull the train once, and set its cuts one by one: the
    cut at the far end of the consist leaves first.
  ru: >-
    Отцеп — это соседние вагоны, идущие на один путь. Вытяните состав один раз и расставьте отцепы по
    очереди: первым уходит отцеп с дальнего конца состава.
  uk: >-
    Відчеп — це сусідні вагони, що йдуть на одну колію. Витягніть состав один раз і розставте відчепи по
    черзі: першим іде відчеп із дальнього кінця состава.
scenario:
  kind: sorting
  layout: school-yard.yaml
  wagons: wagons-02-cuts.csv
  locomotives: [{name: TEM2, track: 5}]
  goal: {2: [Harbour], 3: [Elevator], 4: [Steelworks]}
  timing: {speed_kmh: 15}
  effort: 10
