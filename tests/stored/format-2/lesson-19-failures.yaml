# An invented exercise.
format: 1
title:
  en: Failures on the panel
  ru: Отказы на пульте
  uk: Відмови на пульті
lesson:
  en: >-
    A signal won't clear, a clear track shows as occupied, and a turnout can't be thrown. To pass the first
    two, click the route's signal and track, and when it is refused press Call-on: the train then runs at 20
    km/h. A failed turnout can be used only as it lies, so send trains another way.
  ru: >-
    Светофор не открывается, свободный путь показывает занятость, стрелка не переводится. В первых двух
    случаях щёлкните светофор и путь, а после отказа нажмите «Пригласительный»: поезд пойдёт со скоростью 20
    км/ч. По неисправной стрелке можно ехать только как она лежит, поэтому ведите поезда иначе.
  uk: >-
    Світлофор не відкривається, вільна колія показує зайнятість, стрілка не переводиться. У перших двох
    випадках клацніть світлофор і колію, а після відмови натисніть «Запрошувальний»: поїзд піде зі швидкістю
    20 км/год. Несправною стрілкою можна їхати лише як вона лежить, тому ведіть поїзди інакше.
panel:
  layout: panel-station.yaml
  start: "08:00"
  trains:
    - {train: 2001, time: "08:05", entrance: West in, exit: East out,
       length_m: 680, stop_min: 14}
    - {train: 102, time: "08:11", entrance: East in, exit: West out,
       category: passenger, length_m: 400, stop_min: 2, tracks: [3]}
    - {train: 103, time: "08:16", entrance: West in, exit: East out,
       category: passenger, length_m: 400, tracks: [II]}
    - {train: 2002, time: "08:21", entrance: East in, exit: West out,
       length_m: 800}
    - {train: 2003, time: "08:25", entrance: West in, exit: East out,
       length_m: 500}
  failures:
    - {signal: N West in, time: "08:01", minutes: 8}
    - {track: 3, time: "08:07", minutes: 7}
    - {turnout: 8, time: "08:17", minutes: 15}
