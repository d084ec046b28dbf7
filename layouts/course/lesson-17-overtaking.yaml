# An invented exercise.
format: 1
title:
  en: Overtaking
  ru: Обгон
  uk: Обгін
lesson:
  en: >-
    Freight trains 2001 and 2003 each stop for 15 minutes, and two passenger trains follow. Track 3 has the
    only platform, and 103 runs through on II. Put each freight train on the shortest loop that holds it:
    the panel shows each track's length.
  ru: >-
    Грузовые 2001 и 2003 стоят по 15 минут, а следом идут два пассажирских. Платформа есть только у пути 3,
    а 103 проходит по II. Ставьте каждый грузовой на самый короткий боковой путь, где он помещается: длины
    путей показаны на пульте.
  uk: >-
    Вантажні 2001 і 2003 стоять по 15 хвилин, а слідом ідуть два пасажирські. Платформа є лише біля колії 3,
    а 103 проходить по II. Ставте кожен вантажний на найкоротшу бокову колію, де він уміщується: довжини
    колій показано на пульті.
panel:
  layout: panel-station.yaml
  start: "08:00"
  trains:
    - {train: 2001, time: "08:04", entrance: West in, exit: East out,
       length_m: 500, stop_min: 15}
    - {train: 2003, time: "08:08", entrance: West in, exit: East out,
       length_m: 680, stop_min: 15}
    - {train: 101, time: "08:13", entrance: West in, exit: East out,
       category: passenger, length_m: 400, stop_min: 2, tracks: [3]}
    - {train: 2002, time: "08:15", entrance: East in, exit: West out,
       length_m: 820}
    - {train: 103, time: "08:19", entrance: West in, exit: East out,
       category: passenger, length_m: 400, tracks: [II]}
