# An invented exercise.
format: 1
title:
  en: Leave room
  ru: Оставьте место
  uk: Залиште місце
lesson:
  en: >-
    Several cuts go to each track. A cut left at the clearance post must be coupled and pushed by the next
    one. Set the first cuts deeper, by the length of those still to come: Shift+click a place on the track.
  ru: >-
    На каждый путь идёт несколько отцепов. Отцеп, оставленный у предельного столбика, придётся сцепить и
    осадить следующим. Ставьте первые отцепы глубже — на длину тех, что придут позже: щёлкните место на пути
    с Shift.
  uk: >-
    На кожну колію йде кілька відчепів. Відчеп, залишений біля граничного стовпчика, доведеться зчепити й
    осадити наступним. Ставте перші відчепи глибше — на довжину тих, що прийдуть пізніше: клацніть місце на
    колії з Shift.
scenario:
  kind: sorting
  layout: school-yard.yaml
  wagons: wagons-04-leave-room.csv
  locomotives: [{name: TEM2, track: 5}]
  goal: {3: [Harbour], 4: [Elevator]}
  timing: {speed_kmh: 15}
  effort: 10
