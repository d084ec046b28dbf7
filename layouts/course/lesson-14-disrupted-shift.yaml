# An invented exercise.
format: 1
title:
  en: A disrupted shift
  ru: Смена со сбоями
  uk: Зміна зі збоями
lesson:
  en: >-
    Eight hours with two locomotives, and things will go wrong: a track closes, a locomotive fails, a
    turnout is out of use. Keep the receiving tracks clear and the piers at work, so that trouble finds you
    with room to spare.
  ru: >-
    Восемь часов с двумя локомотивами, и будут сбои: закроется путь, откажет локомотив, выйдет из строя
    стрелка. Освобождайте пути приёма и не давайте причалам простаивать, чтобы сбой застал вас с запасом.
  uk: >-
    Вісім годин із двома локомотивами, і будуть збої: закриється колія, відмовить локомотив, вийде з ладу
    стрілка. Звільняйте колії приймання й не давайте причалам простоювати, щоб збій застав вас із запасом.
scenario: ../port-station/day.yaml
hours: 8
change:
  seed: 1
  arrivals:
    - {trains_per_day: 12, wagons: 45, groups: 5, mix: {Coal: 3, Grain: 3, Mines: 2, Inland: 2}}
  disruptions:
    - {track: 3, start: "01:30", hours: 3}
    - {locomotive: ChME3, start: "03:00", hours: 2}
    - {turnout: 28, start: "05:30", hours: 1}
