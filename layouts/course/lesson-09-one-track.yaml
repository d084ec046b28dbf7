# An invented exercise.
format: 1
title:
  en: One track for both ways
  ru: Один путь на оба направления
  uk: Одна колія на обидва напрямки
lesson:
  en: >-
    A window closes one track between Birch and Sands. Say who goes next over the other. A train that enters
    shuts out the oncoming ones until it arrives, so look at what is coming before you send it.
  ru: >-
    Окно закрывает один путь перегона Birch – Sands. Решайте, кто идёт следующим по второму. Отправленный
    поезд задерживает встречные до своего прибытия, поэтому сначала посмотрите, кто на подходе.
  uk: >-
    Вікно закриває одну колію перегону Birch – Sands. Вирішуйте, хто йде наступним по другій. Відправлений
    поїзд затримує зустрічні до свого прибуття, тому спершу подивіться, хто на підході.
scenario: school-window.yaml
look_ahead: true
change:
  traffic: {down: 0, up: 0}
  timetable: trains-09-one-track.csv
  categories.0.speed_kmh: 30
  measures.packet: 4
