"""Text files as editors and spreadsheets save them."""

import codecs
import sys
from pathlib import Path

DEFAULT_CODE_PAGE = "cp1252"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SPREADSHEETS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_text(path: str | Path, code_page: str = DEFAULT_CODE_PAGE) -> str:
    """Decode UTF-8, UTF-16 or UTF-32. A file that is none of these is in the `code_page`."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    if data.startswith(_SPREADSHEETS):
        raise ValueError(f"{path} is a spreadsheet or an archive; save it as CSV")
    try:
        encoding = _unicode_encoding(data) or codecs.lookup(code_page).name
        text = data.decode(encoding).replace("\ufeff", "")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise ValueError(f"{path}, line {line}: not valid {encoding}; save it as UTF-8") from None
    except LookupError:
        raise ValueError(f"{code_page!r} is not a known code page") from None
    if "\0" in text:
        raise ValueError(f"{path} has a zero byte, so it is not a text file")
    if not encoding.startswith("utf"):
        print(f"note: {path} is not Unicode, so it is read as {code_page}", file=sys.stderr)
    return text


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    # UTF-8 with a stray byte is damaged UTF-8, and not a code page.
    foreign = [character for character in data.decode(errors="replace") if not character.isascii()]
    return "utf-8" if foreign.count("\ufffd") <= len(foreign) / 2 else None
