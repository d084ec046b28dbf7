"""Opens a DXF file, and unpacks its blocks, within limits."""

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from station_abm.errors import InputError
from station_abm.files.source import File, bare_name
from station_abm.texts import Text
from station_abm.track.importers.parsing import as_name, damaged
from station_abm.track.importers.unread import UnreadParts

BINARY = b"AutoCAD Binary DXF"
MAX_ENTITIES = 200_000  # with every block unpacked
MAX_NESTING = 16
_ALL = 1e12  # units, beyond any drawing
_POINTS_IN_ENTITY = 10  # a longer line in a block counts as several entities
_ENTITY_START = re.compile(rb"[\r\n] {0,5}0 ?\r?[\r\n][A-Z]")
_BUFFER = re.compile(r"buffer|bumper|prellbock|stootblok|упор", re.IGNORECASE)


class OnLayer(NamedTuple):
    """An entity of ezdxf's, and the layer on which it is shown."""

    entity: Any
    layer: str
    clip: Any = None  # the area of shapely's outside which its block is not shown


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


def model_entities(file: File, document: Any, unread: UnreadParts) -> list[OnLayer]:
    """The entities of the model space, and those of the blocks that it inserts."""
    space = document.modelspace()
    if _unpacked_count(file, space, {}, depth=0) > MAX_ENTITIES:
        raise _too_many(file)
    frozen = {plain(layer.dxf.name).casefold() for layer in document.layers if layer.is_frozen()}
    entities = list(
        islice(_BlockUnpacker(frozen, unread).entities(space, OnLayer(None, "0")), MAX_ENTITIES + 1)
    )
    if len(entities) > MAX_ENTITIES:  # proxy objects are not counted beforehand
        raise _too_many(file)
    return entities


def plain(text: str) -> str:
    """A name in a drawing, with the letters that its code page lacks, which are written as `\\U+0431`."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

    if "\\" not in text:
        return text
    return decode_mif_to_unicode(decode_dxf_unicode(text))


def is_buffer_stop(insert: Any) -> bool:
    """Whether an inserted block is named like a buffer stop."""
    return bool(_BUFFER.search(plain(insert.dxf.name)))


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


class _BlockUnpacker:
    """Gives what a CAD program shows of blocks, and of the objects that only its add-ons know."""

    def __init__(self, frozen_layers: set[str], unread: UnreadParts) -> None:
        self.frozen_layers = frozen_layers
        self.unread = unread

    def entities(self, entities: Any, outer: OnLayer) -> Iterator[OnLayer]:
        for entity in entities:
            attributes = _graphic_attributes(entity)
            if attributes.get("invisible"):
                continue
            shown = OnLayer(entity, self._layer(attributes.get("layer", "0"), outer.layer), outer.clip)
            if entity.dxftype() == "INSERT":
                yield from self._inserted(shown)
            elif _is_proxy(entity):
                yield from self._pictured(shown)
            else:
                yield shown

    def _layer(self, own: str, outer: str) -> str:
        """In a block, layer 0 is the one on which it is inserted. Freezing that one hides all the block."""
        if own == "0" or (outer != "0" and outer.casefold() in self.frozen_layers):
            return outer
        return as_name(plain(own)) or "0"

    def _inserted(self, shown: OnLayer) -> Iterator[OnLayer]:
        insert = shown.entity
        block = insert.block()
        if block is None or block.block.is_xref:
            if shown.layer.casefold() not in self.frozen_layers:
                path = block.block.dxf.get("xref_path") if block is not None else None
                name = as_name(bare_name(plain(path or insert.dxf.name)))
                self.unread.add(Text("external reference {name}", name=name))
            return
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            yield shown._replace(entity=copy)
            if not is_buffer_stop(copy):
                inside = shown._replace(clip=_clip(copy, shown.clip))
                yield from self.entities([*copy.attribs, *self._contents(copy)], inside)

    def _contents(self, insert: Any) -> Any:
        def skipped(entity: Any, reason: str) -> None:
            self.unread.add(entity.dxftype())

        return insert.virtual_entities(skipped_entity_callback=skipped)

    def _pictured(self, shown: OnLayer) -> Iterator[OnLayer]:
        """The picture that such an object may carry. Without one, it is given as it is."""
        parts = [part for part in shown.entity.virtual_entities() if part.dxftype() != "INSERT"]
        if not parts:
            yield shown
        for part in parts:
            yield shown._replace(entity=part)


def _is_proxy(entity: Any) -> bool:
    from ezdxf.entities import DXFTagStorage

    return entity.dxftype() == "ACAD_PROXY_ENTITY" or isinstance(entity, DXFTagStorage)


def _graphic_attributes(entity: Any) -> dict[str, Any]:
    if entity.is_supported_dxf_attrib("layer"):
        return {"layer": entity.dxf.layer, "invisible": entity.dxf.get("invisible")}
    if _is_proxy(entity):
        return entity.graphic_properties()
    return {"invisible": True}


def _clip(insert: Any, outer_clip: Any) -> Any:
    """The area in which an inserted block is shown, if it or a block around it is clipped."""
    import shapely
    from ezdxf.xclip import XClip

    clipping = XClip(insert)
    if not clipping.has_clipping_path or not clipping.is_clipping_enabled:
        return outer_clip
    path = clipping.get_wcs_clipping_path()
    if path.is_inverted_clip:
        hole = shapely.make_valid(shapely.Polygon(path.inner_polygon()))
        area = shapely.box(-_ALL, -_ALL, _ALL, _ALL).difference(hole)
    else:
        area = shapely.make_valid(shapely.Polygon(path.vertices))
    if outer_clip is None:
        return area
    return area.intersection(outer_clip)


def _too_many(file: File) -> InputError:
    cause = Text(
        "with its blocks unpacked, the drawing is over the limit of {n} objects or {depth} levels. "
        "Save the tracks alone.",
        n=MAX_ENTITIES,
        depth=MAX_NESTING,
    )
    return file.error(cause)
