# An invented exercise.
format: 1
title:
  en: Kicking
  ru: Манёвры толчками
  uk: Маневри поштовхами
lesson:
  en: >-
    Pull all ten wagons. Then choose the action “kick” and click a track: the last cut rolls in by itself,
    and the locomotive saves the way in and back. The wagon with a red disc may not be kicked, so set it.
    Gaps are pushed up at the end, in your time.
  ru: >-
    Возьмите все десять вагонов. Затем выберите действие «толчком» и щёлкните путь: последний отцеп докатится
    сам, и локомотиву не надо заезжать на путь и возвращаться. Вагон с красным кружком толкать нельзя, его
    осаживают. Окна убирают в конце, и это время идёт в зачёт.
  uk: >-
    Візьміть усі десять вагонів. Потім виберіть дію «поштовхом» і клацніть колію: останній відчеп докотиться
    сам, і локомотиву не треба заїжджати на колію й повертатися. Вагон із червоним кружком штовхати не можна,
    його осаджують. Вікна прибирають наприкінці, і цей час іде в залік.
scenario:
  kind: sorting
  layout: school-yard.yaml
  wagons: wagons-20-kicking.csv
  locomotives: [{name: TEM2, track: 5}]
  goal: {2: [Harbour], 3: [Mill], 4: [Quarry]}
  kicks: true
  effort: 10
