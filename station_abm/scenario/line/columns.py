"""What people call the columns of a line's tables."""

from collections.abc import Sequence

from station_abm.files.schema import Settings

_WORDS = {
    "name": "station|станция|раздельный пункт|название|станція|назва",
    "km": "kilometre|км|километр|кілометр",
    "tracks": "пути|путей|число путей|колії|колій|кількість колій",
    "length_m": "length|useful length|длина|полезная длина|полезная длина, м|довжина|корисна довжина",
    "stop_min": "stop|стоянка|стоянка, мин|стоянка, хв",
    "occupation_h": "occupation|занятие|занятие пути|занятие пути, ч|зайняття|зайняття колії",
    "main_tracks": "главных путей|главные пути|головних колій|головні колії",
    "from_station": "from|от|откуда|от станции|від|звідки|від станції",
    "to_station": "to|до|куда|до станции|куди|до станції",
    "category": "type|категория|категорія",
    "minutes": "time_min|min|running time|time|мин|время хода|время хода, мин|хв|час ходу|час ходу, хв",
    "train": "name|number|train no|поезд|номер поезда|№ поезда|поїзд|номер поїзда|№ поїзда",
    "direction": "направление|напрямок|напрям",
    "time": "departure|start|время|отправление|время отправления|час|відправлення|час відправлення",
    "day": "сутки|день|доба",
}


def synonyms(schema: type[Settings]) -> dict[str, Sequence[str]]:
    """The other names that each column of a table may have."""
    return {name: _WORDS[name].split("|") for name in schema.model_fields}
