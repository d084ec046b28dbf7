# An invented exercise.
format: 1
title:
  en: Shunting between trains
  ru: Манёвры между поездами
  uk: Маневри між поїздами
lesson:
  en: >-
    TEM2 asks to go from track 6 to track 4, and later back. Each move is two routes: from Ch6 or Ch4 to
    Lead, and from M1 to the other track. Train 2001 needs track 4 first. Keep the long tracks for the
    trains that can use no other.
  ru: >-
    TEM2 просит переехать с пути 6 на путь 4, а позже обратно. Каждый переезд — два маршрута: от Ch6 или Ch4
    на Lead и от M1 на другой путь. Сначала путь 4 нужен поезду 2001. Длинные пути берегите для поездов,
    которым другие не подходят.
  uk: >-
    TEM2 просить переїхати з колії 6 на колію 4, а згодом назад. Кожен переїзд — два маршрути: від Ch6 або
    Ch4 на Lead і від M1 на іншу колію. Спершу колія 4 потрібна поїзду 2001. Довгі колії бережіть для
    поїздів, яким інші не підходять.
panel:
  layout: panel-station.yaml
  start: "08:00"
  trains:
    - {train: 2001, time: "08:05", entrance: West in, exit: East out,
       length_m: 650, stop_min: 4, tracks: [4]}
    - {train: 2002, time: "08:07", entrance: East in, exit: West out,
       length_m: 820, stop_min: 12}
    - {train: 102, time: "08:13", entrance: East in, exit: West out,
       category: passenger, length_m: 400, stop_min: 2, tracks: [3]}
    - {train: 2003, time: "08:16", entrance: West in, exit: East out,
       length_m: 820}
  shunting:
    - {name: TEM2, track: 6, length_m: 120, moves: [{time: "08:04", to: 4}, {time: "08:20", to: 6}]}
