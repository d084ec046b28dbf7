# An invented exercise.
format: 1
title:
  en: A whole train
  ru: Целый состав
  uk: Цілий состав
lesson:
  en: >-
    A heavy consist starts and stops slowly, and a deep pull is a long one. Weigh one long pull against
    several short ones. A cut may wait at the post of track 1 until its neighbours come.
  ru: >-
    Тяжёлый состав медленно разгоняется и тормозит, а за дальними вагонами далеко ехать. Сравните одно
    длинное вытягивание с несколькими короткими. Отцеп может подождать попутных у столбика пути 1.
  uk: >-
    Важкий состав повільно розганяється й гальмує, а по дальні вагони далеко їхати. Порівняйте одне довге
    витягування з кількома короткими. Відчеп може зачекати на попутні біля стовпчика колії 1.
scenario:
  kind: sorting
  layout: school-yard.yaml
  wagons: wagons-08-whole-train.csv
  locomotives: [{name: TEM2, track: 5}]
  goal: {2: [Harbour], 3: [Elevator], 4: [Steelworks]}
  timing: {speed_kmh: 15}
  effort: 10
