# An invented exercise.
format: 1
title:
  en: A short lead
  ru: Короткая вытяжка
  uk: Коротка витяжка
lesson:
  en: >-
    The lead holds the locomotive and four wagons, and a consist that doesn't fit can't reverse. Sort the
    train in parts, and don't split a cut if you can help it.
  ru: >-
    На вытяжном пути помещаются локомотив и четыре вагона, а состав, который не помещается, не может сменить
    направление. Сортируйте по частям и по возможности не делите отцепы.
  uk: >-
    На витяжній колії вміщуються локомотив і чотири вагони, а состав, що не вміщується, не може змінити
    напрямок. Сортуйте частинами й за можливості не діліть відчепи.
scenario:
  kind: sorting
  layout: short-lead-yard.yaml
  wagons: wagons-03-short-lead.csv
  locomotives: [{name: TEM2, track: 4}]
  goal: {2: [Harbour], 3: [Elevator]}
  timing: {speed_kmh: 15}
  effort: 10
