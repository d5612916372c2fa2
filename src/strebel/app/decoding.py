"""Text files as editors and spreadsheets save them."""

import codecs
from pathlib import Path

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SPREADSHEETS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_text(path: str | Path, code_page: str = "cp1252") -> str:
    """Decode UTF-8, UTF-16 or UTF-32. A file that is none of these is in the `code_page`."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    if data.startswith(_SPREADSHEETS):
        raise ValueError(f"{path} is a spreadsheet or an archive; save it as CSV")
    marked = [name for mark, name in _MARKS.items() if data.startswith(mark)]
    if not marked and b"\0" in data:
        marked = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in marked[:1] or ["utf-8", code_page]:
        try:
            return data.decode(encoding).replace("\ufeff", "")
        except UnicodeDecodeError:
            continue
        except LookupError:
            raise ValueError(f"{encoding!r} is not a known encoding") from None
    raise ValueError(f"{path} is not text in {encoding}; save it as UTF-8")
