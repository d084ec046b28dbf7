# An invented exercise.
format: 1
title:
  en: Couple or divert
  ru: Соединить или отклонить
  uk: З'єднати чи відхилити
lesson:
  en: >-
    Without wrong-line signals a train on the wrong line needs the whole section. Two coupled trains take
    one turn, but coupling and splitting take time. Up to three trains may take the parallel line, which
    costs one train-hour each.
  ru: >-
    Без сигналов по неправильному пути поезду нужен весь перегон. Соединённый поезд проходит за один раз, но
    соединение и разъединение занимают время. До трёх поездов можно отклонить на параллельный ход, по одному
    поездо-часу за каждый.
  uk: >-
    Без сигналів неправильною колією поїздові потрібен увесь перегін. З'єднаний поїзд проходить за один раз,
    але з'єднання й роз'єднання забирають час. До трьох поїздів можна відхилити на паралельний хід, по одній
    поїздо-годині за кожен.
scenario: school-window.yaml
look_ahead: true
change:
  seed: 60
  traffic: {down: 66, up: 50, arrivals: poisson}
  measures: {wrong_line_signals: false, packet: 2, coupled_share: 0.6}
  diversion: {wait_h: 0.5, per_day: 3}
