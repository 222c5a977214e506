"""A picture as a thumbnail, and as the colours of half-block characters."""

from __future__ import annotations

import base64
import io

from PIL import Image

from gamma_lsp.model.values import Picture

THUMBNAIL = 800


def _fitted(image: Image.Image, width: int, height: int) -> Image.Image:
    scale = min(width / image.width, height / image.height)
    if scale >= 1:
        return image
    size = (max(round(image.width * scale), 1), max(round(image.height * scale), 1))
    return image.resize(size, Image.Resampling.BILINEAR, reducing_gap=1.0)


def data_uri(picture: Picture, size: int = THUMBNAIL) -> str:
    small, buffer = _fitted(picture.image, size, size), io.BytesIO()
    kind = "png" if small.mode == "RGBA" or small.width * small.height < 40_000 else "jpeg"
    small.save(buffer, kind, quality=88, compress_level=1)
    return f"data:image/{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def half_blocks(picture: Picture, columns: int = 56, rows: int = 22) -> list[list[tuple[str, str]]]:
    """For each character of each line, the colours of its upper and lower half."""
    small = _fitted(picture.image, columns, rows * 2).convert("RGBA")
    pixels = Image.alpha_composite(Image.new("RGBA", small.size, "#808080"), small).convert("RGB").tobytes().hex()

    def colour(x: int, y: int) -> str:
        start = 6 * (min(y, small.height - 1) * small.width + x)
        return "#" + pixels[start : start + 6]

    return [[(colour(x, y), colour(x, y + 1)) for x in range(small.width)] for y in range(0, small.height, 2)]
