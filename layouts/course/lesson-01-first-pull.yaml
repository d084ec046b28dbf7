# An invented exercise.
format: 1
title:
  en: A first pull
  ru: Первая перестановка
  uk: Перша перестановка
lesson:
  en: >-
    Move the three wagons to track 2. Click the farthest wagon to see the pull, and click it again to give the
    order. Then click track 2, and click it again, to set them. Every half-run takes time, so move wagons
    together.
  ru: >-
    Переставьте три вагона на путь 2. Щёлкните дальний вагон, чтобы увидеть команду, и ещё раз, чтобы дать
    её. Затем щёлкните путь 2 и ещё раз его же, чтобы поставить вагоны. Каждый полурейс занимает время,
    поэтому переставляйте вагоны вместе.
  uk: >-
    Переставте три вагони на колію 2. Клацніть дальній вагон, щоб побачити команду, і ще раз, щоб дати
    її. Потім клацніть колію 2 і ще раз її ж, щоб поставити вагони. Кожен напіврейс забирає час, тому
    переставляйте вагони разом.
scenario:
  kind: sorting
  layout: school-yard.yaml
  wagons: wagons-01-first-pull.csv
  locomotives: [{name: TEM2, track: 5}]
  goal: {2: [Harbour]}
  timing: {speed_kmh: 15}
  effort: 10
