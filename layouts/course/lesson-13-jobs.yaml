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
hours: 5
change:
  locomotives: [{name: TEM2, track: L1}]
  standing: {6: 25, 7: 12, 8: 50, 10: 20}
  arrivals: [{trains_per_day: 12, wagons: 35, groups: 4, mix: {Coal: 2, Grain: 2, Mines: 1, Inland: 1}}]
