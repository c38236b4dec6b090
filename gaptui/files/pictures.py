"""Photographs and sketches, made small and upright."""

import io
import math
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from gaptui.errors import InputError
from gaptui.files.text import open_within

LONGEST_SIDE, MOST_BYTES = 1600, 400_000
_MOST_FILE_BYTES = 100_000_000
_FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP", "GIF")


@dataclass(frozen=True)
class Shrunk:
    jpeg: bytes  # with no EXIF
    position: tuple[float, float] | None  # latitude and longitude


def _position(gps: dict[int, Any]) -> tuple[float, float] | None:
    try:
        latitude, longitude = (
            sum(float(part) / 60**place for place, part in enumerate(gps[tag]))
            * (-1 if str(gps[tag - 1]).strip().upper()[:1] in ("S", "W") else 1)
            for tag in (ExifTags.GPS.GPSLatitude, ExifTags.GPS.GPSLongitude)
        )
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None
    # A phone with no fix writes zeros.
    sound = math.isfinite(latitude + longitude) and abs(latitude) <= 90 and abs(longitude) <= 180
    return (latitude, longitude) if sound and (latitude or longitude) else None


def _jpeg(image: Image.Image) -> bytes:
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    paper = Image.new("RGB", image.size, "white")
    paper.paste(clear := image.convert("RGBA"), mask=clear)
    while True:
        paper.save(saved := io.BytesIO(), "JPEG", quality=80)
        if saved.tell() <= MOST_BYTES:
            return saved.getvalue()
        paper.thumbnail((round(0.8 * max(paper.size)),) * 2)


def read_picture(path: Path) -> Shrunk:
    with open_within(path, _MOST_FILE_BYTES) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if file.read(12)[4:] in (b"ftypheic", b"ftypheix", b"ftypmif1"):
            raise InputError(f"{path} is in Apple's HEIC format. Share or save it as a JPEG.")
        try:
            with Image.open(file, formats=_FORMATS) as image:
                position = _position(image.getexif().get_ifd(ExifTags.IFD.GPSInfo))
                image.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
                return Shrunk(_jpeg(ImageOps.exif_transpose(image)), position)
        except UnidentifiedImageError:
            raise InputError(f"{path} is not a picture. Choose a JPEG or PNG file.") from None
        except Image.DecompressionBombError:
            raise InputError(f"{path} has too many pixels. Save a smaller copy.") from None
        except (OSError, ValueError, SyntaxError) as error:
            raise InputError(f"{path} is a damaged picture ({error}). Copy it again.") from None
