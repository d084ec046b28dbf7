# An invented exercise.
format: 1
title:
  en: A first route
  ru: Первый маршрут
  uk: Перший маршрут
lesson:
  en: >-
    The clock is running. For train 2001 click signal N West in and then track II; then signal N II and
    track East out. For 2002 click Ch East in and I, then Ch I and West out. Each section is released behind
    the train. Run on skips to the next event.
  ru: >-
    Часы идут. Для поезда 2001 щёлкните светофор N West in и затем путь II; потом светофор N II и путь East
    out. Для 2002 — Ch East in и I, потом Ch I и West out. Секции размыкаются за поездом. «Вперёд» переводит
    часы к следующему событию.
  uk: >-
    Годинник іде. Для поїзда 2001 клацніть світлофор N West in і потім колію II; далі світлофор N II і колію
    East out. Для 2002 — Ch East in та I, далі Ch I та West out. Секції розмикаються за поїздом. «Уперед»
    переводить годинник до наступної події.
panel:
  layout: panel-station.yaml
  start: "08:00"
  trains:
    - {train: 2001, time: "08:06", entrance: West in, exit: East out,
       length_m: 800}
    - {train: 2002, time: "08:11", entrance: East in, exit: West out,
       length_m: 800}
