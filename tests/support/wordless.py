"""A language without words, in which whatever is left of a document was never translated."""

import html
import re
import runpy
from contextlib import contextmanager

from shared_data import ROOT

from lqi.common import language

ENGLISH_TEXTS = runpy.run_path(ROOT / "tools" / "write_catalogue.py")["english"]()
# Symbols, and the names of people, works and publishers.
NAMES = """
    atlas carter database ditlevsen friis hansen human ilostat jcss lentz maddison model mortality
    oecd penn population probabilistic project prospects rackwitz svsl swtp table world code
"""


class Wordless(language.Language):
    def country(self, code, english):
        return "¤"


@contextmanager
def speaking_no_words():
    words = {text: " ".join(["¤", *re.findall("{.*?}", text)]) for text in ENGLISH_TEXTS}
    token = language._current.set(Wordless("de", words, str.maketrans(".,", ",.")))
    try:
        yield
    finally:
        language._current.reset(token)


def _words(text):
    return set(re.findall(r"(?<![\w.])[a-z]{4,}(?![\w])", text.lower()))


def words_left(page, own=""):
    """Keys, commands and citations stay as they are, and so does the user's `own` text."""
    kept = r"<(head|code|cite)\b.*?</\1>|<[^>]*>"
    text = html.unescape(re.sub(kept, " ", page, flags=re.DOTALL))
    text = re.sub(r"[\w.]+ = [a-z-]+|\w+\.[a-z_]+", " ", text)
    return _words(text) - _words(f"{own.replace('_', ' ')} {NAMES}")
