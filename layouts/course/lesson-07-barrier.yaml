# An invented exercise.
format: 1
title:
  en: Dangerous goods
  ru: Опасный груз
  uk: Небезпечний вантаж
lesson:
  en: >-
    Wagons under a red triangle carry dangerous goods. On a finished track an ordinary wagon must stand
    between them and the throat. Keep one back as that barrier.
  ru: >-
    Вагоны с красным треугольником везут опасный груз. На готовом пути между ними и горловиной должен стоять
    обычный вагон. Приберегите один для прикрытия.
  uk: >-
    Вагони з червоним трикутником везуть небезпечний вантаж. На готовій колії між ними й горловиною має
    стояти звичайний вагон. Прибережіть один для прикриття.
scenario:
  kind: sorting
  layout: school-yard.yaml
  wagons: wagons-07-barrier.csv
  locomotives: [{name: TEM2, track: 5}]
  goal: {2: [Oil depot], 3: [Harbour]}
  timing: {speed_kmh: 15}
  effort: 10
