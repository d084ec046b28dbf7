# An invented exercise.
format: 1
title:
  en: A pick-up train
  ru: Сборный поезд
  uk: Збірний поїзд
lesson:
  en: >-
    A pick-up train stands in station order, so that each station takes its wagons from the head. Form it on
    track 2: the group for the far end goes in first, and a spare track holds what must wait.
  ru: >-
    Вагоны сборного поезда подбирают по станциям, чтобы каждая отцепляла свои с головы. Сформируйте его на
    пути 2: дальняя группа ставится первой, а остальные ждут на свободном пути.
  uk: >-
    Вагони збірного поїзда підбирають за станціями, щоб кожна відчіпляла свої з голови. Сформуйте його на
    колії 2: дальня група ставиться першою, а решта чекає на вільній колії.
scenario:
  kind: sorting
  layout: school-yard.yaml
  wagons: wagons-06-station-order.csv
  locomotives: [{name: TEM2, track: 5}]
  goal: {2: [Harbour, Elevator, Steelworks]}
  timing: {speed_kmh: 15}
  effort: 10
