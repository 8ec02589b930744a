"""The text of a file that an editor, a shell or a spreadsheet has saved."""

import codecs
import json
import re

from certify.errors import InputError
from certify.reading.syntax.tokens import shown

PATH_WIDTH = 200


def file_bytes(path: str, limit: int, what: str) -> bytes:
    """Return the file's bytes, or raise InputError if it cannot be read or has more than the limit."""
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "not a valid path"
        raise InputError(f"cannot read {shown(path, PATH_WIDTH)}: {cause}") from None
    if len(data) > limit:
        raise InputError(f"{shown(path, PATH_WIDTH)}: it is past the limit of {limit:,} bytes for {what}")
    return data


def decoded(data: bytes) -> str:
    """Decode Unicode by its byte-order mark or its zero bytes, and anything else as Windows-1252.

    The wrong code page can spoil a comment or a title, which is harmless, or give a character that a message names.
    """
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"it is cut short, or is not {encoding.upper()} text") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return re.sub(r"\r+\n?", "\n", text).replace("\N{NO-BREAK SPACE}", " ").lstrip("\ufeff").rstrip("\x1a\0")
