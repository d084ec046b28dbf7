"""Opens a DXF file, and unpacks its blocks, within limits."""

import io
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from station_abm.errors import InputError
from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.parsing import as_name, damaged

BINARY = b"AutoCAD Binary DXF"
MAX_ENTITIES = 200_000  # with every block unpacked
MAX_NESTING = 16
_POINTS_IN_ENTITY = 10  # a longer line in a block counts as several entities
_ENTITY_START = re.compile(rb"[\r\n] {0,5}0 ?\r?[\r\n][A-Z]")
_BUFFER = re.compile(r"buffer|bumper|prellbock|stootblok|упор", re.IGNORECASE)


class OnLayer(NamedTuple):
    """An entity of ezdxf's, and the layer on which it is shown."""

    entity: Any
    layer: str


def open_document(file: File) -> Any:
    """The file as ezdxf reads it, whether it is text or binary."""
    from ezdxf import recover
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    if b"EOF" not in file.data[-200:].upper():  # the library would mend this, and lose track unnoticed
        raise file.error(damaged("EOF"))
    if len(_ENTITY_START.findall(file.data)) > 2 * MAX_ENTITIES:  # reading them would take minutes
        raise _too_many(file)
    if file.data.startswith(BINARY):
        return Document.load(binary_tags_loader(file.data))
    lines = file.data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\r\n", b"\n").splitlines()
    tidied = b"".join(line.rstrip(b" \t") + b"\n" for line in lines)
    document, _ = recover.read(io.BytesIO(tidied))
    return document


def model_entities(file: File, document: Any) -> list[OnLayer]:
    """The entities of the model space, and those of the blocks that it inserts."""
    space = document.modelspace()
    if _unpacked_count(file, space, {}, depth=0) > MAX_ENTITIES:
        raise _too_many(file)
    return list(_unpacked(space, "0"))


def is_buffer_stop(insert: Any) -> bool:
    """Whether an inserted block is named like a buffer stop."""
    return bool(_BUFFER.search(insert.dxf.name))


def _unpacked_count(file: File, entities: Any, block_sizes: dict[str, int], depth: int) -> int:
    if depth > MAX_NESTING:
        raise _too_many(file)
    count = 0
    for entity in entities:
        count += 1
        if entity.dxftype() == "INSERT":
            block = entity.dxf.name
            if block not in block_sizes:
                block_sizes[block] = _unpacked_count(file, entity.block() or (), block_sizes, depth + 1)
            copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
            count += (block_sizes[block] + len(entity.attribs) + 1) * copies
        elif depth:  # each copy takes memory
            count += _point_count(entity) // _POINTS_IN_ENTITY
    return count


def _point_count(entity: Any) -> int:
    if entity.dxftype() == "SPLINE":
        return entity.control_point_count()
    if entity.dxftype() in ("LWPOLYLINE", "POLYLINE"):
        return len(entity)
    return 0


def _unpacked(entities: Any, outer_layer: str) -> Iterator[OnLayer]:
    """What a block has on layer 0 takes the layer on which the block is inserted."""
    for entity in entities:
        if not entity.is_supported_dxf_attrib("layer") or entity.dxf.get("invisible"):
            continue
        layer = outer_layer
        if entity.dxf.layer != "0":
            layer = as_name(entity.dxf.layer) or "0"
        if entity.dxftype() != "INSERT":
            yield OnLayer(entity, layer)
            continue
        copies = entity.multi_insert() if entity.mcount > 1 else [entity]
        for copy in copies:
            yield OnLayer(copy, layer)
            if copy.block() is not None and not is_buffer_stop(copy):
                yield from _unpacked([*copy.attribs, *copy.virtual_entities()], layer)


def _too_many(file: File) -> InputError:
    cause = Text(
        "with its blocks unpacked, the drawing is over the limit of {n} objects or {depth} levels. "
        "Save the tracks alone.",
        n=MAX_ENTITIES,
        depth=MAX_NESTING,
    )
    return file.error(cause)
