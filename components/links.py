"""Share links. The fragment is `s=` and the scenario's JSON, deflated by zlib, in URL-safe base64.

The JSON carries its own format number, so links are migrated just as files are.
"""

import base64
import json
import zlib
from urllib.parse import unquote

from ssfbm import InputError, Scenario

MAX_LINK_LENGTH = 8000  # what mail programs and chat tools carry intact
_MAX_UNPACKED_BYTES = 500_000
_MAX_STEPS = _MAX_UNPACKED_BYTES // 50


def to_fragment(scenario: Scenario) -> str | None:
    """None if the scenario is too long for a link."""
    if len(scenario.protocol) > _MAX_STEPS:
        return None
    text = json.dumps(json.loads(scenario.to_json()), separators=(",", ":")).encode()
    fragment = "s=" + base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")
    return fragment if len(fragment) <= MAX_LINK_LENGTH and len(text) <= _MAX_UNPACKED_BYTES else None


def from_fragment(fragment: str) -> Scenario:
    if len(fragment) > MAX_LINK_LENGTH:
        raise InputError(f"it is too long: the limit is {MAX_LINK_LENGTH:,} characters")
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(unquote(fragment).removeprefix("s=") + "==")
        text = unpacker.decompress(packed, _MAX_UNPACKED_BYTES + 1)
    except (ValueError, zlib.error):
        text = b""
    if len(text) > _MAX_UNPACKED_BYTES:
        raise InputError("it unpacks to more than a link may hold")
    if not unpacker.eof:
        raise InputError("it is damaged or cut short")
    return Scenario.from_json(text)
