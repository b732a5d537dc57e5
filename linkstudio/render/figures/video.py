"""Frames as animated WebP and as WebM. Each is painted when it is wanted, so that a long film needs little memory.

A lossy WebP picture is a VP8 key frame (RFC 9649), so Pillow's encoder serves for WebM too: the frames only have to be
put into Matroska's elements (RFC 9559).
"""

import io
import itertools
import struct
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from PIL import Image
from PySide6.QtGui import QImage

_QUALITY = 88  # of 100; with less, thin lines get fringes
_EFFORT = 1  # of 6; more takes far longer and saves little
_RIFF_HEADER, _CHUNK_HEADER = 12, 8  # bytes
_FRAMES_A_CLUSTER = 30  # a player can jump to the start of each
_LONGEST_CLUSTER = 2**15 - 1  # milliseconds; a frame's time in its cluster has 16 bits
_LONGEST_WEBP_FRAME = 2**24 - 1  # milliseconds
_KEY_FRAME = 0x80
_FIRST_TRACK = 0x81


class Film(NamedTuple):
    """`paint` makes one of the `frames`, which are of one size and together last so many `seconds`."""

    paint: Callable[[int], QImage]
    frames: int
    seconds: float

    @property
    def times(self) -> list[int]:
        """When each frame starts, and when the last one ends, in milliseconds."""
        each = max(1.0, 1000 * self.seconds / self.frames)
        return [round(each * number) for number in range(self.frames + 1)]

    def picture(self, number: int) -> Image.Image:
        frame = self.paint(number)
        return Image.frombytes("RGB", (frame.width(), frame.height()), bytes(frame.constBits()), "raw", "BGRX")


class _Reel(Image.Image):
    """A picture of many frames, of which Pillow asks for one after the other."""

    def __init__(self, film: Film) -> None:
        super().__init__()
        self._film = film
        self._first = film.picture(0)
        self._mode = self._first.mode
        self._size = self._first.size
        self.im = self._first.im
        self.n_frames = film.frames

    def seek(self, frame: int) -> None:
        self.im = (self._film.picture(frame) if frame else self._first).im


def webp(film: Film) -> bytes:
    """It loops."""
    durations = [min(end - start, _LONGEST_WEBP_FRAME) for start, end in itertools.pairwise(film.times)]
    stream = io.BytesIO()
    _Reel(film).save(stream, "WEBP", save_all=True, duration=durations, loop=0, lossless=True, quality=30, method=0)
    return stream.getvalue()


class _Id(IntEnum):
    """Matroska's names for its elements."""

    EBML = 0x1A45DFA3
    DOC_TYPE = 0x4282
    DOC_TYPE_VERSION = 0x4287
    DOC_TYPE_READ_VERSION = 0x4285
    SEGMENT = 0x18538067
    INFO = 0x1549A966
    TIMESTAMP_SCALE = 0x2AD7B1
    DURATION = 0x4489
    MUXING_APP = 0x4D80
    WRITING_APP = 0x5741
    TRACKS = 0x1654AE6B
    TRACK_ENTRY = 0xAE
    TRACK_NUMBER = 0xD7
    TRACK_UID = 0x73C5
    TRACK_TYPE = 0x83
    DEFAULT_DURATION = 0x23E383
    CODEC_ID = 0x86
    VIDEO = 0xE0
    PIXEL_WIDTH = 0xB0
    PIXEL_HEIGHT = 0xBA
    CUES = 0x1C53BB6B
    CUE_POINT = 0xBB
    CUE_TIME = 0xB3
    CUE_TRACK_POSITIONS = 0xB7
    CUE_TRACK = 0xF7
    CUE_CLUSTER_POSITION = 0xF1
    CLUSTER = 0x1F43B675
    TIMESTAMP = 0xE7
    SIMPLE_BLOCK = 0xA3


def _element(name: _Id, *contents: bytes) -> bytes:
    """Its size always takes eight bytes, the first of which says so."""
    body = b"".join(contents)
    return name.to_bytes((name.bit_length() + 7) // 8, "big") + b"\x01" + len(body).to_bytes(7, "big") + body


def _number(name: _Id, value: int) -> bytes:
    return _element(name, value.to_bytes(8, "big"))


def webm(film: Film) -> bytes:
    """One track of VP8, with cues for seeking."""
    times = film.times
    first = film.picture(0)
    per_cluster = max(1, min(_FRAMES_A_CLUSTER, _LONGEST_CLUSTER // (times[1] + 1)))
    clusters: dict[int, bytes] = {}  # by the time at which they start
    for start in range(0, film.frames, per_cluster):
        blocks = []
        for number in range(start, min(start + per_cluster, film.frames)):
            header = struct.pack(">BhB", _FIRST_TRACK, times[number] - times[start], _KEY_FRAME)
            blocks.append(_element(_Id.SIMPLE_BLOCK, header, _vp8(film.picture(number) if number else first)))
        clusters[times[start]] = _element(_Id.CLUSTER, _number(_Id.TIMESTAMP, times[start]), *blocks)
    head = _info(times[-1]) + _tracks(first, times[-1] / film.frames)
    first_cluster = len(head) + len(_cues(clusters, 0))  # their length does not depend on the positions in them
    kind = _element(_Id.DOC_TYPE, b"webm"), _number(_Id.DOC_TYPE_VERSION, 2), _number(_Id.DOC_TYPE_READ_VERSION, 2)
    return _element(_Id.EBML, *kind) + _element(_Id.SEGMENT, head, _cues(clusters, first_cluster), *clusters.values())


def _vp8(picture: Image.Image) -> bytes:
    """A WebP with no transparency and no metadata has this one chunk."""
    stream = io.BytesIO()
    picture.save(stream, "WEBP", quality=_QUALITY, method=_EFFORT)
    data = stream.getvalue()
    name, size = struct.unpack_from("<4sI", data, _RIFF_HEADER)
    assert name == b"VP8 "
    return data[_RIFF_HEADER + _CHUNK_HEADER :][:size]


def _info(milliseconds: float) -> bytes:
    return _element(
        _Id.INFO,
        _number(_Id.TIMESTAMP_SCALE, 10**6),  # nanoseconds
        _element(_Id.DURATION, struct.pack(">d", milliseconds)),
        _element(_Id.MUXING_APP, b"LinkStudio"),
        _element(_Id.WRITING_APP, b"LinkStudio"),
    )


def _tracks(picture: Image.Image, milliseconds_a_frame: float) -> bytes:
    track = _element(
        _Id.TRACK_ENTRY,
        _number(_Id.TRACK_NUMBER, 1),
        _number(_Id.TRACK_UID, 1),
        _number(_Id.TRACK_TYPE, 1),  # video
        _number(_Id.DEFAULT_DURATION, round(milliseconds_a_frame * 10**6)),
        _element(_Id.CODEC_ID, b"V_VP8"),
        _element(_Id.VIDEO, _number(_Id.PIXEL_WIDTH, picture.width), _number(_Id.PIXEL_HEIGHT, picture.height)),
    )
    return _element(_Id.TRACKS, track)


def _cues(clusters: dict[int, bytes], position: int) -> bytes:
    """`position` is that of the first cluster in the segment."""
    points = []
    for time, cluster in clusters.items():
        where = _element(
            _Id.CUE_TRACK_POSITIONS, _number(_Id.CUE_TRACK, 1), _number(_Id.CUE_CLUSTER_POSITION, position)
        )
        points.append(_element(_Id.CUE_POINT, _number(_Id.CUE_TIME, time), where))
        position += len(cluster)
    return _element(_Id.CUES, *points)
