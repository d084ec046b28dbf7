"""OpenStreetMap's binary format."""

from collections.abc import Iterator
from typing import Any

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.options import Options
from station_abm.track.importers.osm import Map
from station_abm.track.importers.parsing import MAX_POINTS, check_points, reading
from station_abm.track.importers.survey import Survey

MAX_UNPACKED_MB = 500
_DATA_SIZE, _RAW_SIZE = 3, 2  # the numbers of these fields in a BlobHeader and in a Blob


def read_pbf(file: File, options: Options) -> Survey:
    """Two passes, so that only the nodes of rails are ever held."""
    import osmium

    found = Map()
    with reading(file, RuntimeError):
        if sum(_unpacked_sizes(memoryview(file.data))) > MAX_UNPACKED_MB * 2**20:
            raise file.error(Text("the file unpacks to more than {mb} MB. Crop it.", mb=MAX_UNPACKED_MB))
        data, count = osmium.io.FileBuffer(file.data, "pbf"), 0
        ways: Any = osmium.FileProcessor(data, osmium.osm.WAY)
        for way in ways.with_filter(osmium.filter.TagFilter(("railway", "rail"))):
            count += len(way.nodes)
            check_points(file, count - (3 * MAX_POINTS if options.bbox else 0))
            found.ways[str(way.id)] = [node.ref for node in way.nodes], dict(way.tags)
        wanted: set[Any] = {key for keys, _ in found.ways.values() for key in keys}
        nodes: Any = osmium.FileProcessor(data, osmium.osm.NODE)
        # The library's own filter takes 4 MB for each run of ids that it meets, and a station has hundreds.
        for node in nodes:
            if node.id in wanted:
                found.add_node(node.id, {"lon": node.lon, "lat": node.lat}, dict(node.tags))
    return found.survey(file, options)


def _unpacked_sizes(data: memoryview) -> Iterator[int]:
    """Each block of the file states its size, and the library holds it to that."""
    while data:
        header_end = 4 + int.from_bytes(data[:4], "big")
        end = header_end + _number_field(data[4:header_end], _DATA_SIZE)
        if end > len(data) or end == header_end:
            raise ValueError("EOF")
        yield _number_field(data[header_end:end], _RAW_SIZE)
        data = data[end:]


def _number_field(message: memoryview, number: int) -> int:
    """From a protocol buffer whose fields are all numbers or bytes."""
    at = found = 0
    while at < len(message):
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key == number << 3:
            found = max(found, value)
        elif key & 7 == 2:
            at += value
    return found


def _varint(data: memoryview, at: int) -> tuple[int, int]:
    value = 0
    for i in range(10):
        value |= (data[at + i] & 127) << 7 * i
        if data[at + i] < 128:
            break
    return value, at + i + 1
