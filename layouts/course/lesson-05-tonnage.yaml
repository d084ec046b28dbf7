# An invented exercise.
format: 1
title:
  en: Heavy wagons
  ru: Тяжёлые вагоны
  uk: Важкі вагони
lesson:
  en: >-
    The locomotive may move 300 t. Wagons for the steelworks weigh 90 t, and the empties 24 t. Wagons that
    you push on a track count too.
  ru: >-
    Локомотив может вести 300 т. Вагоны назначением Steelworks весят по 90 т, порожние — по 24 т. Вагоны,
    которые вы осаживаете на пути, тоже считаются.
  uk: >-
    Локомотив може вести 300 т. Вагони призначенням Steelworks важать по 90 т, порожні — по 24 т. Вагони,
    які ви осаджуєте на колії, теж рахуються.
scenario:
  kind: sorting
  layout: school-yard.yaml
  wagons: wagons-05-tonnage.csv
  locomotives: [{name: TEM2, track: 5, tonnage_t: 300}]
  goal: {2: [Steelworks], 3: [Quarry]}
  timing: {speed_kmh: 15}
  effort: 10
