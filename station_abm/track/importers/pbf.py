"""OpenStreetMap's binary format."""

from collections.abc import Iterator
from typing import Any

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.options import Options
from station_abm.track.importers.osm import Map, OsmWay
from station_abm.track.importers.parsing import MAX_POINTS, check_points, reading
from station_abm.track.importers.survey import Survey

MAX_UNPACKED_MB = 500
_DATA_SIZE = 3  # the number of this field in a BlobHeader
_RAW_SIZE = 2  # and of this one in a Blob
_NUMBER_TYPE = 0  # the types of field in a protocol buffer
_BYTES_TYPE = 2


def read_pbf(file: File, options: Options) -> Survey:
    """The railway of a PBF file. It takes two passes, so that only the nodes of rails are ever held."""
    import osmium

    railway = Map()
    spare_points = 3 * MAX_POINTS if options.bbox else 0  # which the bounding box may yet leave out
    with reading(file, RuntimeError):
        if sum(_unpacked_sizes(memoryview(file.data))) > MAX_UNPACKED_MB * 2**20:
            raise file.error(Text("the file unpacks to more than {mb} MB. Crop it.", mb=MAX_UNPACKED_MB))
        buffer = osmium.io.FileBuffer(file.data, "pbf")
        point_count = 0
        ways: Any = osmium.FileProcessor(buffer, osmium.osm.WAY)
        for way in ways.with_filter(osmium.filter.KeyFilter("railway")):
            if not railway.takes(way.tags["railway"]):
                continue
            point_count += len(way.nodes)
            check_points(file, point_count - spare_points)
            railway.ways[str(way.id)] = OsmWay([node.ref for node in way.nodes], dict(way.tags))
        wanted = {key for way in railway.ways.values() for key in way.nodes}
        nodes: Any = osmium.FileProcessor(buffer, osmium.osm.NODE)
        # The library's own filter takes 4 MB for each run of ids that it meets, and a station has hundreds.
        for node in nodes:
            if node.id in wanted:
                railway.add_node(node.id, {"lon": node.lon, "lat": node.lat}, dict(node.tags))
    return railway.survey(file, options)


def _unpacked_sizes(data: memoryview) -> Iterator[int]:
    """Each block of the file states its size, and the library holds it to that."""
    while data:
        header_end = 4 + int.from_bytes(data[:4], "big")
        end = header_end + _number_field(data[4:header_end], _DATA_SIZE)
        if end > len(data) or end == header_end:
            raise ValueError("EOF")
        yield _number_field(data[header_end:end], _RAW_SIZE)
        data = data[end:]


def _number_field(message: memoryview, wanted_field: int) -> int:
    """The greatest value of a field, in a protocol buffer whose fields are all numbers or bytes."""
    offset = 0
    greatest = 0
    while offset < len(message):
        key, offset = _varint(message, offset)
        value, offset = _varint(message, offset)
        field, field_type = divmod(key, 8)
        if field_type == _BYTES_TYPE:
            offset += value  # which is their count
        elif field_type == _NUMBER_TYPE and field == wanted_field:
            greatest = max(greatest, value)
    return greatest


def _varint(data: memoryview, offset: int) -> tuple[int, int]:
    """A number of up to ten bytes, and the offset after it. The top bit of each says that another follows."""
    value = 0
    for position in range(10):
        more_follow, digit = divmod(data[offset], 128)
        value += digit * 128**position
        offset += 1
        if not more_follow:
            break
    return value, offset
