"""Text files as editors and spreadsheets save them."""

import sys
from pathlib import Path

from charset_normalizer import from_bytes

DEFAULT_CODE_PAGE = "cp1252"
_UNICODE = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_SPREADSHEETS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_text(path: str | Path, code_page: str = DEFAULT_CODE_PAGE) -> str:
    """Decode UTF-8, UTF-16 or UTF-32. A file that is none of these is in the `code_page`."""
    try:
        data, _ = Path(path).read_bytes(), b"x".decode(code_page, "ignore")
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    except LookupError:
        raise ValueError(f"{code_page!r} is not a known code page") from None
    if data.startswith(_SPREADSHEETS):
        raise ValueError(f"{path} is a spreadsheet or an archive; save it as CSV")
    readings = from_bytes(data, cp_isolation=[*_UNICODE, code_page], threshold=1)
    # The library ranks by language, and may put the code page before a valid UTF-8 with symbols.
    found = max(readings, key=lambda it: it.encoding == "utf_8" and b"\0" not in data, default=None)
    if found is None or "\0" in str(found):
        raise ValueError(f"{path} is not a text file in Unicode or {code_page}; save it as UTF-8")
    if not found.encoding.startswith("utf"):
        print(f"note: {path} is not Unicode, so it is read as {code_page}", file=sys.stderr)
    return str(found).replace("\ufeff", "")
