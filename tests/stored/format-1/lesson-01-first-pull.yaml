# An invented exercise.
format: 1
title:
  en: A first pull
  ru: Первая перестановка
  uk: Перша перестановка
lesson:
  en: >-
    Move the three wagons to track 2. Click the farthest wagon to pull all three, then click track 2 to set
    them. Every half-run takes time, so move wagons together.
  ru: >-
    Переставьте три вагона на путь 2. Щёлкните дальний вагон, чтобы взять все три, затем путь 2, чтобы
    поставить их. Каждый полурейс занимает время, поэтому переставляйте вагоны вместе.
  uk: >-
    Переставте три вагони на колію 2. Клацніть дальній вагон, щоб узяти всі три, потім колію 2, щоб
    поставити їх. Кожен напіврейс забирає час, тому переставляйте вагони разом.
scenario:
  kind: sorting
  layout: school-yard.yaml
  wagons: wagons-01-first-pull.csv
  locomotives: [{name: TEM2, track: 5}]
  goal: {2: [Harbour]}
  timing: {speed_kmh: 15}
  effort: 10
