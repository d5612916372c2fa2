"""Users' text, in any script, as LaTeX that compiles with no package, and for the report."""

import re
import unicodedata

# XeTeX and LuaTeX print a letter if the font has it, and pdfTeX if it is a Latin one that it knows.
# Otherwise its code is shown. A document may define \UnicodeLetter itself.
PREAMBLE = r"""\providecommand{\UnicodeLetter}[2]{\ifdefined\Umathchar
  \iffontchar\font"#2 #1\else[U+#2]\fi
  \else\ifnum\ifcsname u8:\detokenize{#1}\endcsname\ifnum"#2<"180 1\else0\fi\else0\fi=1
  {\fontencoding{T1}\selectfont#1}\else[U+#2]\fi\fi}%
"""
_ESCAPES = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the \\ that ends a row, these two would be read as its arguments.
    "[": "{[}",
    "*": "{*}",
}
_SYMBOLS = {"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''"}
_MATH = {"−": "-", "′": "'", "∞": r"\infty", "×": r"\times", "±": r"\pm", "√": r"\surd"}
_MATH |= {"≤": r"\le", "≥": r"\ge", "→": r"\to", "ℓ": r"\ell", "∂": r"\partial", "ς": r"\varsigma"}
# The other Greek letters look like Latin ones, and TeX has no names for them.
_MATH |= {
    greek: rf"\mathrm{{{latin}}}"
    for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)
}
_ACCENTS = {
    "\u0301": "acute",
    "\u0308": "ddot",
    "\u0304": "bar",
    "\u0303": "tilde",
    "\u0302": "hat",
}


def escaped(text: str) -> str:
    r"""Return text that LaTeX prints as it stands.

    >>> print(escaped("τ₂ & co"))
    \ensuremath{\tau}\textsubscript{2} \& co
    """
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(character: str) -> str:
    if character.isspace() or unicodedata.category(character).startswith("C"):
        return " "
    if character.isascii() or character in _SYMBOLS:
        return (_ESCAPES | _SYMBOLS).get(character, character)
    plain = unicodedata.normalize("NFKC", character)
    kind = unicodedata.decomposition(character).partition(" ")[0]
    if kind in ("<sub>", "<super>"):
        return rf"\text{kind[1:-1]}script{{{escaped(plain)}}}"
    if formula := _MATH.get(character) or _greek(plain):
        return rf"\ensuremath{{{formula}}}"
    if plain != character:
        return escaped(plain)
    return rf"\UnicodeLetter{{{character}}}{{{ord(character):04X}}}"


def _greek(character: str) -> str:
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if not ("α" <= letter <= "ω" or "Α" <= letter <= "Ω") or not _ACCENTS.keys() >= set(marks):
        return ""
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    formula = _MATH.get(letter, "\\" + (name.capitalize() if letter.isupper() else name))
    for mark in marks:
        formula = rf"\{_ACCENTS[mark]}{{{formula}}}"
    return formula


def as_restructured_text(text: str) -> str:
    """The report fills a caption as a template of Jinja's, and then reads it as markup."""
    return "{% raw %}" + re.sub(r"[\\|*`_]", r"\\\g<0>", text) + "{% endraw %}\n"
