"""Sharing a space among sub-windows, none of which can go below its own least size."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize


def tiles(least: Sequence[QSize], room: QSize) -> list[QRect] | None:
    """A place for each, in the squarest rows and columns that hold them all, or None if none do."""
    for across in sorted(range(1, len(least) + 1), key=lambda each: (abs(each - len(least) ** 0.5), -each)):
        rows = [least[first : first + across] for first in range(0, len(least), across)]
        heights = _spans([max(size.height() for size in row) for row in rows], room.height())
        widths = [_spans([size.width() for size in row], room.width()) for row in rows]
        if heights and all(widths):
            return [
                QRect(left, top, width, height)
                for (top, height), row in zip(heights, widths, strict=True)
                for left, width in row
            ]
    return None


def _spans(least: Sequence[int], room: int) -> list[tuple[int, int]]:
    """The start and length of each, with the spare room shared evenly. There are none if they do not fit."""
    spare = (room - sum(least)) // len(least)
    return [(sum(least[:at]) + at * spare, each + spare) for at, each in enumerate(least)] if spare >= 0 else []
