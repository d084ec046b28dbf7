# An invented exercise.
format: 1
title:
  en: Receiving trains
  ru: Приём поездов
  uk: Приймання поїздів
lesson:
  en: >-
    Track 1 holds 37 wagons, track 2 holds 31 and track 3 holds 25. A train of 35 wagons follows two shorter
    ones. Give each the shortest track that holds it, or the long one will stand outside.
  ru: >-
    Путь 1 вмещает 37 вагонов, путь 2 — 31, путь 3 — 25. За двумя короткими поездами идёт поезд из 35
    вагонов. Давайте каждому самый короткий путь, на котором он помещается, иначе длинный простоит у
    входного.
  uk: >-
    Колія 1 вміщує 37 вагонів, колія 2 — 31, колія 3 — 25. За двома короткими поїздами йде поїзд із 35
    вагонів. Давайте кожному найкоротшу колію, на якій він уміщується, інакше довгий простоїть біля
    вхідного.
hours: 3
scenario:
  kind: station
  layout: school-station.yaml
  locomotives: [{name: TEM2, track: L1}]
  arrivals:
    - {at: ["00:05"], wagons: 9, groups: 2, mix: [Mines, Inland]}
    - {at: ["00:20"], wagons: 11, groups: 2, mix: [Mines, Inland]}
    - {at: ["00:35"], wagons: 35, groups: 3, mix: [Mines, Inland]}
  arrival_inspection: 75
  inspection_crews: 3
  departures:
    - {name: Mines, tracks: [5], policy: norm, train_wagons: 24}
    - {name: Inland, tracks: [6], policy: norm, train_wagons: 24}
