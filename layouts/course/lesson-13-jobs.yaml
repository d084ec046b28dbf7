# An invented exercise.
format: 1
title:
  en: Jobs for one locomotive
  ru: Работа одного локомотива
  uk: Робота одного локомотива
lesson:
  en: >-
    One locomotive must sort trains, serve two piers and make trains up. Every wagon whose job is due waits
    meanwhile. Take first the job that frees the most wagons for the least time.
  ru: >-
    Один локомотив должен расформировывать поезда, обслуживать два причала и формировать поезда. Все вагоны,
    готовые к следующей операции, тем временем ждут. Сначала берите работу, которая освобождает больше
    вагонов за меньшее время.
  uk: >-
    Один локомотив має розформовувати поїзди, обслуговувати два причали й формувати поїзди. Усі вагони,
    готові до наступної операції, тим часом чекають. Спершу беріть роботу, що звільняє найбільше вагонів за
    найменший час.
scenario: ../port-station/day.yaml
hours: 2
look_ahead: true
change:
  locomotives: [{name: TEM2, track: L1}]
  standing: {6: 25, 7: 5, 8: 10, 10: 10}
  arrivals: [{at: ["00:00"], wagons: 50, groups: 3, mix: [Coal, Grain]}]
  arrival_inspection: 10
  departures:
    - {name: Mines, tracks: [8, 9], policy: norm, train_wagons: 10}
    - {name: Inland, tracks: [10, 11], policy: norm, train_wagons: 10}
