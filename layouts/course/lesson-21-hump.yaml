# An invented exercise.
format: 1
title:
  en: Over the hump
  ru: Роспуск с горки
  uk: Розпуск із гірки
lesson:
  en: >-
    Pull all twelve wagons. Then choose the action “hump” and click each cut's track in turn. Orders that
    follow each other are pushed over the crest without a stop, and the retarders aim each cut. The wagon
    with a red disc may not roll, so set it.
  ru: >-
    Возьмите все двенадцать вагонов. Затем выберите действие «с горки» и по очереди щёлкайте путь каждого
    отцепа. Приказы подряд выполняются без остановки на горке, а замедлители прицельно тормозят каждый отцеп.
    Вагон с красным кружком спускать нельзя, его осаживают.
  uk: >-
    Візьміть усі дванадцять вагонів. Потім виберіть дію «з гірки» і по черзі клацайте колію кожного відчепа.
    Накази поспіль виконуються без зупинки на гірці, а уповільнювачі прицільно гальмують кожен відчеп. Вагон
    із червоним кружком спускати не можна, його осаджують.
scenario:
  kind: sorting
  layout: school-hump.yaml
  wagons: wagons-21-hump.csv
  locomotives: [{name: TEM2, track: 5}]
  goal: {2: [Harbour], 3: [Mill], 4: [Quarry]}
  effort: 10
