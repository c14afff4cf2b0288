"""Bytes to text: by a byte-order mark, as UTF-8, or else in the code page that fits best."""

from __future__ import annotations

import codecs
import locale
import re

from cge_models.errors import InputError, fold

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
WINDOWS = (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874, 932, 936, 949, 950)
CODE_PAGES = (*(f"cp{number}" for number in WINDOWS), "mac_roman", "cp850")
SAMPLE = 200_000
WORD = re.compile(r"[^\W\d_]+")
HIGH_RUN = re.compile(rb"[\xa1-\xff]+")


def decode_all(contents: dict[str, bytes]) -> dict[str, tuple[str, tuple[str, ...]]]:
    """Each file's text, and a note if its encoding is assumed. Files without Unicode share one code page."""
    texts = {name: _unicode(name, content) for name, content in contents.items()}
    legacy = [contents[name] for name, text in texts.items() if text is None]
    known = {word for text in texts.values() if text and legacy for word in _foreign_words(text)}
    page = _code_page(legacy, known) if legacy else ""
    decoded: dict[str, tuple[str, tuple[str, ...]]] = {}
    for name, text in texts.items():
        doubtful = []
        if text is None:
            text = contents[name].decode(page)
            doubtful = [word for key, word in _foreign_words(text).items() if key not in known]
        if "\0" in text.rstrip("\0"):
            raise InputError(f"{name} is not a text file, or is damaged. Save the table as CSV UTF-8.")
        notes = tuple(
            f"{name} is not Unicode and was read in the code page {page}. If '{word}' is garbled, save it as CSV UTF-8."
            for word in doubtful[:1]
        )
        decoded[name] = text.lstrip("\ufeff").rstrip("\0\x1a"), notes
    return decoded


def _unicode(name: str, content: bytes) -> str | None:
    marked = next((encoding for mark, encoding in MARKS if content.startswith(mark)), None)
    if marked is None and (start := content[:1000]).count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked is None:
            return None
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}: line {line} is damaged. Save it as CSV UTF-8.") from None


def _foreign_words(text: str) -> dict[str, str]:
    return {fold(word): word for word in WORD.findall(text[:SAMPLE]) if not word.isascii()}


def _code_page(contents: list[bytes], known: set[str]) -> str:
    """The page that gives most of the words known from Unicode files; else this computer's, or the likeliest."""
    local = codecs.lookup(locale.getencoding()).name
    pages = [page for page in (local, _likeliest(contents), *CODE_PAGES) if page in CODE_PAGES]

    def agreement(page: str) -> int:
        try:
            return sum(len(known & _foreign_words(content.decode(page)).keys()) for content in contents)
        except UnicodeDecodeError:
            return -1

    return max(pages, key=agreement)


def _likeliest(contents: list[bytes]) -> str:
    """Latin alphabets put accents here and there. Whole words of high bytes are most often Cyrillic."""
    runs = [len(run) for content in contents for run in HIGH_RUN.findall(content[:SAMPLE])]
    return "cp1251" if sum(runs) > 3 * len(runs) else "cp1252"
