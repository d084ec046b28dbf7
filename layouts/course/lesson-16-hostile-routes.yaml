# An invented exercise.
format: 1
title:
  en: Routes that conflict
  ru: Враждебные маршруты
  uk: Ворожі маршрути
lesson:
  en: >-
    Two routes that share a section can't be set together. Train 101 must stop on track 3, so it crosses the
    westbound line on its way in and out. Give it its routes first, and let the freight trains pass between
    them. A route set too early blocks others, and takes up to 3 minutes to cancel.
  ru: >-
    Два маршрута с общей секцией нельзя задать вместе. Поезд 101 должен остановиться на пути 3, поэтому при
    входе и выходе он пересекает встречный путь. Задавайте маршруты сначала ему, а грузовые пропускайте в
    промежутках. Слишком ранний маршрут мешает другим, а его отмена занимает до 3 минут.
  uk: >-
    Два маршрути зі спільною секцією не можна задати разом. Поїзд 101 має зупинитися на колії 3, тому на
    вході й виході він перетинає зустрічну колію. Задавайте маршрути спершу йому, а вантажні пропускайте в
    проміжках. Зарано заданий маршрут заважає іншим, а його скасування триває до 3 хвилин.
panel:
  layout: panel-station.yaml
  start: "08:00"
  trains:
    - {train: 2002, time: "08:05", entrance: East in, exit: West out,
       length_m: 800}
    - {train: 101, time: "08:06", entrance: West in, exit: East out,
       category: passenger, length_m: 400, stop_min: 3, tracks: [3]}
    - {train: 2004, time: "08:10", entrance: East in, exit: West out,
       length_m: 800}
    - {train: 2001, time: "08:12", entrance: West in, exit: East out,
       length_m: 800}
