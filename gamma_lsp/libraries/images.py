"""The `image` library and the members of a picture, on Pillow."""

from __future__ import annotations

import math
import warnings
from pathlib import Path

from PIL import Image, ImageFilter, ImageOps, UnidentifiedImageError

from gamma_lsp.libraries.arguments import between, whole
from gamma_lsp.libraries.locating import locate, path_parameter
from gamma_lsp.model.members import Library, Parameter
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import IMAGE, NUMBER
from gamma_lsp.model.values import Picture
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import File, check_readable, unreadable

IMAGE_ENDINGS = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".tif", ".tiff")
MAX_PIXELS = 80_000_000
MAX_BLUR = 1_000

_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF")

IMAGES = Library("image")


def image_library(folder: Path) -> Library:
    library = Library("image")

    @library.member("load", IMAGE, path_parameter(folder, IMAGE_ENDINGS))
    def load(_: object, path: str) -> Picture:
        """Reads a PNG, JPEG, GIF, BMP, WebP or TIFF picture."""
        return load_image(locate(folder, path))

    return library


def load_image(source: File) -> Picture:
    check_readable(source)
    path, name = source.path, source.name
    current_work().progress(f"Reading {source.title}")
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=_FORMATS) as file:
            _check_size(*file.size)
            file.load()
            image: Image.Image = file
            ImageOps.exif_transpose(image, in_place=True)
            if image.mode.startswith("I"):
                image = image.convert("I").point(lambda level: level / 256).convert("L")
            mode = "RGBA" if image.has_transparency_data else "L" if image.mode in ("L", "1") else "RGB"
            return Picture(image if image.mode == mode else image.convert(mode))
    except Image.DecompressionBombError:
        raise GammaError(f"“{name}” is too large: the limit is {MAX_PIXELS:,} pixels.", "limit") from None
    except UnidentifiedImageError:
        raise GammaError(f"“{name}” is not a picture, or it is damaged.", "unreadable-file") from None
    except (OSError, SyntaxError, ValueError, EOFError) as error:
        if isinstance(error, OSError) and error.errno:  # From the system, not from Pillow.
            raise unreadable(source, error) from None
        raise GammaError(f"“{name}” is damaged or cut off: {error}.", "unreadable-file") from error


def _check_size(width: float, height: float) -> None:
    if width * height > MAX_PIXELS:
        raise GammaError(
            f"A picture of {width:,.0f} × {height:,.0f} is too large: the limit is {MAX_PIXELS:,} pixels.", "limit"
        )


@IMAGES.member("greyScale", IMAGE)
def grey_scale(picture: Picture) -> Picture:
    """The picture in shades of grey."""
    image = picture.image
    return Picture(image.convert("LA").convert("RGBA") if image.mode == "RGBA" else image.convert("L"))


@IMAGES.member("blur", IMAGE, Parameter("radius", NUMBER, "4"))
def blur(picture: Picture, radius: float) -> Picture:
    """Blurs the picture over so many pixels."""
    return Picture(picture.image.filter(ImageFilter.GaussianBlur(between(radius, "radius", 0, MAX_BLUR))))


@IMAGES.member("combine", IMAGE, Parameter("other", IMAGE), Parameter("ratio", NUMBER, "50"))
def combine(picture: Picture, other: Picture, ratio: float) -> Picture:
    """Mixes in `ratio` percent of another picture, which is scaled to this one's size."""
    share = between(ratio, "ratio", 0, 100) / 100
    mode = max(picture.image.mode, other.image.mode, key=len)
    one, two = (each.image if each.image.mode == mode else each.image.convert(mode) for each in (picture, other))
    return Picture(Image.blend(one, two if two.size == one.size else two.resize(one.size), share))


@IMAGES.member("resize", IMAGE, Parameter("width", NUMBER, "400"), Parameter("height", NUMBER, "300", None))
def resize(picture: Picture, width: float, height: float | None) -> Picture:
    """Scales the picture. Without a height, it keeps its shape."""
    between(width, "width", 1, MAX_PIXELS)
    height = max(width * picture.image.height / picture.image.width, 1) if height is None else height
    _check_size(width, between(height, "height", 1, None))
    return Picture(picture.image.resize((round(width), round(height)), Image.Resampling.LANCZOS))


@IMAGES.member(
    "crop",
    IMAGE,
    *(Parameter(name, NUMBER, "0") for name in ("left", "top")),
    *(Parameter(name, NUMBER, "100") for name in ("width", "height")),
)
def crop(picture: Picture, left: float, top: float, width: float, height: float) -> Picture:
    """The part that starts `left` and `top` pixels from the corner, as far as the picture reaches."""
    image = picture.image
    x, y = whole(left, "left", most=image.width - 1), whole(top, "top", most=image.height - 1)
    right, bottom = x + whole(width, "width", 1), y + whole(height, "height", 1)
    return Picture(image.crop((x, y, min(right, image.width), min(bottom, image.height))))


@IMAGES.member("rotate", IMAGE, Parameter("degrees", NUMBER, "90"))
def rotate(picture: Picture, degrees: float) -> Picture:
    """Turns the picture clockwise. Corners that this leaves empty are transparent."""
    image = picture.image
    sine, cosine = abs(math.sin(math.radians(degrees))), abs(math.cos(math.radians(degrees)))
    _check_size(image.width * cosine + image.height * sine, image.width * sine + image.height * cosine)
    image = image.convert("RGBA") if degrees % 90 else image
    return Picture(image.rotate(-degrees, Image.Resampling.BICUBIC, expand=True))


@IMAGES.member("width", NUMBER)
def width(picture: Picture) -> int:
    """The width in pixels."""
    return picture.image.width


@IMAGES.member("height", NUMBER)
def height(picture: Picture) -> int:
    """The height in pixels."""
    return picture.image.height
