"""Reuse the glyph bitmaps of text that stands where it stood in an earlier frame.

Legends and titles seldom change, yet shaping and rasterising them is a large part of a frame.
"""

from typing import Any

import numpy as np

MOST_TEXTS = 200


class _Recorder:
    """Stands in for Agg's low-level renderer, and keeps the bitmaps that it is asked to stamp."""

    def __init__(self) -> None:
        self.stamps: list[tuple[Any, ...]] = []

    def draw_text_image(self, bitmap: Any, x: int, y: int, angle: float, _gc: Any) -> None:
        self.stamps.append((np.array(bitmap), x, y, angle))


def remember_text(renderer: Any) -> None:
    """Make an Agg renderer draw repeated text from memory, with the very same pixels."""
    draw_text, agg = renderer.draw_text, renderer._renderer
    memory: dict[Any, list[tuple[Any, ...]]] = {}

    def draw_from_memory(
        gc: Any, x: float, y: float, text: str, font: Any, angle: float, **options: Any
    ) -> None:
        if options.get("ismath"):
            draw_text(gc, x, y, text, font, angle, **options)
            return
        key = x, y, text, hash(font), angle, gc.get_antialiased()
        stamps = memory.pop(key, None)
        if stamps is None:
            renderer._renderer = recorder = _Recorder()
            try:
                draw_text(gc, x, y, text, font, angle, **options)
            finally:
                renderer._renderer = agg
            stamps = recorder.stamps
        memory[key] = stamps
        if len(memory) > MOST_TEXTS:
            del memory[next(iter(memory))]
        for stamp in stamps:
            agg.draw_text_image(*stamp, gc)

    renderer.draw_text = draw_from_memory
