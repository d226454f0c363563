"""Opens share links, which assets/common/links.mjs writes.

A fragment is a prefix and JSON, deflated by zlib, in URL-safe base64. After `s=` the JSON is a scenario
file. After `d=` it has the `scenario`, the `pins`, the `view` and the `lesson`. Each scenario carries its
own format number, so links are migrated just as files are, and perhaps the page's `what_if`.
"""

import base64
import zlib
from urllib.parse import unquote

import pydantic

from ssfbm import InputError, Scenario

from ..hosting.tasks import Json
from .shared_run import SharedRun

MAX_LINK_LENGTH = 8000  # what mail programs and chat tools carry intact
MAX_UNPACKED_BYTES = 500_000
_DAMAGED = "it is damaged or cut short"


def open_link(fragment: str) -> Json:
    """The parts of the page's document that a link holds."""
    text = _unpacked(fragment)
    if not fragment.startswith("d="):
        return {"scenario": Scenario.from_json(text).model_dump()}
    try:
        shared = SharedRun.model_validate_json(text)
    except pydantic.ValidationError:
        raise InputError("it is damaged, or from a newer version of SS-FBM") from None
    return shared.opened()


def _unpacked(fragment: str) -> bytes:
    if len(fragment) > MAX_LINK_LENGTH:
        raise InputError(f"it is too long: the limit is {MAX_LINK_LENGTH:,} characters")
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(unquote(fragment).removeprefix("s=").removeprefix("d=") + "==")
        text = unpacker.decompress(packed, MAX_UNPACKED_BYTES + 1)
    except (ValueError, zlib.error):
        raise InputError(_DAMAGED) from None
    if len(text) > MAX_UNPACKED_BYTES:
        raise InputError("it unpacks to more than a link may hold")
    if not unpacker.eof:
        raise InputError(_DAMAGED)
    return text
