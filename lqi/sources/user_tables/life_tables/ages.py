"""Labels of ages and age groups."""

import math
import re
from typing import NamedTuple

from lqi.sources.tabular.words import any_of, folded, remembered

OLDEST = 130
OPEN = math.inf


class Age(NamedTuple):
    """`last` is as printed: OPEN, or NaN for one number. `words` are those not understood."""

    start: int
    last: float = math.nan
    words: str = ""
    bare: bool = False


_YEARS = any_of("""years?, yrs?, y, old, ages?d?, agegroup, group, jahren?, *jahrige, alter,
    alt, ans?, anos?, ann[oi], jaar, ar, vuotta, v, lata?, rok*, let, eves, год*, лет, 歳, 才,
    岁, 歲, 年, 세, de, d, da, von, from, van, od, от, x""")
_ABOVE = any_of(r"""\+, >=?, ≥, ge, gte, over, older, above, more, up, plus, mehr,
    a[e]?lter(?<=. .{5}), uber, ab, mas, mais, piu, oltre, ouder, meer, aldre, eldre, derover,
    wiecej, vice, старше, более, 以上, 이상""")
_BELOW = any_of("""<, lt, under, less, below, unter, moins, menos, menor*, meno, onder, jonger,
    alle, ponizej, до, моложе, 未満, 미만""")
_LINKS = any_of("""to, t, and, or, than, bis, und, oder, als, a, et, ou, e, o, di, tot, en, of,
    dan, och, og, eller, i, do, и, al, fino""")
_UNDER_A_YEAR = any_of(
    "days?, weeks?, months?, tage?, wochen?, monate?, mois, mes(es)?, 週, 月, 日"
)
_FOOTNOTE = re.compile(r"\[\w{1,7}( \d+)?\]|(?<=.)\(\w\)|(?<=\D)\d\)|\*")
_INTERVAL = re.compile(r"^\[(\d+)[,;] ?(\d+|inf|∞)\)$")
# A spreadsheet takes the groups 1-4, 5-9 and 10-14 for dates.
_AS_DATES = {
    Age(1, 4): r"0?4\W+(jan|ene|gen)\w*|0?1\W+(apr|avr|abr)\w*|jan\w*\W+0?4|apr\w*\W+0?1",
    Age(5, 9): r"0?9\W+(ma[yig]|mei)\w*|0?5\W+se[pt]\w*|ma[yi]\W+0?9|sep\w*\W+0?5",
    Age(10, 14): r"14\W+o[cktu]t\w*|o[cktu]t\w*\W+14|2014-10-01( 00:00:00)?",
}
_FULL_DATE = re.compile(r"\d{4}-(\d\d)-(\d\d)(?: 00:00:00)?|(\d\d?)[./](\d\d?)[./]\d{4}")


@remembered
def parse_age(label: str) -> Age | None:
    text = _INTERVAL.sub(_interval_in_words, folded(label))
    text = _FOOTNOTE.sub("", text).strip()
    if len(text) > 45:
        return None
    if bare := re.fullmatch(r"(\d{1,3})(?:[.,]0+)?\.?", text):
        return Age(int(bare[1]), bare=True) if int(bare[1]) <= OLDEST else None
    if dated := _from_date(text):
        return dated
    text = re.sub(r"(?<![a-z])(age|y|years)(?=[a-z]{2}\d)", "", text.replace("under one", "<1"))
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    if len(numbers) == 2 and numbers[1] == 999:
        return Age(numbers[0], OPEN) if numbers[0] <= OLDEST else None
    if not 0 < len(numbers) <= 2 or max(numbers) > OLDEST or re.search(r"^-\d\d|\d[.,:/]\d", text):
        return None
    # The signs are no words, so they may touch one.
    text = re.sub(r"(>=|[<>≥+])", r" \1 ", text)
    above, below = _ABOVE.search(text), _BELOW.search(text)
    rest = text
    for known in (_ABOVE, _BELOW, _YEARS, _LINKS):
        rest = known.sub(" ", rest)
    words = " ".join(re.findall(r"[^\W\d]+", rest))
    if re.match(r"\W*[^\W\d]", rest) or len(words.split()) > 3 or is_under_a_year(label):
        return None
    if len(numbers) == 2:
        first, last = numbers
        return Age(first, last - bool(below)) if first <= last - bool(below) else None
    if below or text == "-1":
        return Age(0, numbers[0] - 1) if numbers[0] else None
    if above or re.search(r"\d ?[-–~〜]\D*$|\d ?w$|^ ?\d+ \(?u\. ?[am]", text):
        return Age(numbers[0], OPEN)
    return Age(numbers[0], words=words)


def _interval_in_words(interval: re.Match[str]) -> str:
    return f"{interval[1]} to under {interval[2]}" if interval[2].isdigit() else f"{interval[1]}+"


def _from_date(text: str) -> Age | None:
    full = _FULL_DATE.fullmatch(text)
    parts = sorted(int(part) for part in full.groups() if part) if full else []
    for age, pattern in _AS_DATES.items():
        if parts == [age.start, age.last] or re.fullmatch(pattern, text):
            return age
    return None


def is_under_a_year(label: str) -> bool:
    """Some tables divide the first year into weeks and months before giving it whole."""
    return bool(re.match(r"\d", folded(label)) and _UNDER_A_YEAR.search(folded(label)))


def split_age_heading(heading: str) -> tuple[str, str]:
    """A heading such as `qx_85+` as its name and its age; either may be empty."""
    if parse_age(heading):
        return "", heading
    named = re.fullmatch(r"(\D+?)[ _.(]*(\d.*?)\)?", heading)
    return (named[1], named[2]) if named and parse_age(named[2]) else (heading, "")
