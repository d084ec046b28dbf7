# An invented exercise.
format: 1
title:
  en: Packets
  ru: Пакеты
  uk: Пакети
lesson:
  en: >-
    Trains of one direction can follow each other a few minutes apart, but each change of direction costs a
    whole run over the section. Send trains in packets, and turn when the other queue costs more.
  ru: >-
    Попутные поезда идут с интервалом в несколько минут, а каждая смена направления стоит целого хода по
    перегону. Пропускайте поезда пакетами и меняйте направление, когда встречная очередь обходится дороже.
  uk: >-
    Попутні поїзди йдуть з інтервалом у кілька хвилин, а кожна зміна напрямку коштує цілого ходу перегоном.
    Пропускайте поїзди пакетами й змінюйте напрямок, коли зустрічна черга коштує дорожче.
scenario: school-window.yaml
look_ahead: true
change:
  traffic: {down: 0, up: 0}
  timetable: trains-10-packets.csv
  measures.packet: 4
