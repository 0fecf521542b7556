"""What the headings and labels of life tables mean, in the languages of the main offices."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

IGNORED = "ignored"
# Lx is years lived and Ex is exposure, unless the file is in capitals: the values decide.
CAPITAL_L, CAPITAL_E = "Lx", "Ex"

remembered = lru_cache(maxsize=2**14)


def _unaccented(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) != "Mn")
    return unicodedata.normalize("NFC", "".join(letters)).replace("ł", "l")


@remembered
def folded(text: str) -> str:
    """In lower case, without accents, and with names such as `PopMale` taken apart."""
    parted = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z][a-z])|_|(?<=[a-z]{2})\.(?=[A-Za-z]{2})",
        " ",
        _unaccented(text[:400]),
    )
    return " ".join(parted.casefold().split())


def any_of(words: str) -> re.Pattern[str]:
    """Alternatives parted by commas, matched as whole words. `*` stands for more letters."""
    listed = [_unaccented(word.strip()).replace("*", r"[^\W\d]*") for word in words.split(",")]
    letter = "[a-zøæđıα-ωа-я]"
    return re.compile(f"(?<!{letter})(?:{'|'.join(listed)})(?!{letter})")


_FEMALE = any_of("""females?, wom[ae]n, girls, fmle, fltper, weiblich*, frauen, femmes?,
    feminin*, mujer(es)?, femenin*, femmin*, donne, mulher(es)?, vrouw*, kvinn*, kvinder,
    naiset, kobiet*, zeny, zenske, zene, nok, femei, naised, moterys, sievietes, konur, kadın,
    женщин*, женск*, жінки, жени, γυναικες, θηλεις, 女, 여자, 여성""")
_MALE = any_of("""males?, m[ae]n, boys, mle, mltper, ma[e]?nnlich*, ma[e]?nner, hommes?,
    masculin*, hombres?, varones, maschi*, uomini, home[mn]s?, mannen, menn, mænd, maend,
    miehet, mezczy*, muzi, moski, muskarci, ferfi*, barbati, mehed, vyrai, viriesi, karlar,
    erkek, мужчин*, мужск*, чоловіки, мъже, ανδρες, αρρενες, 男, 남자, 남성""")
_BOTH = any_of("""both, btsx, bltper, unisex, all sexes, beide geschlechter, (les )?deux sexes,
    ambos, bada konen, begge k[j]?øn*, obie plcie, оба пола, 남녀""")
_TOTAL = any_of("""totale?, totaal, totalt, t, tot, all, all persons, persons, people, overall,
    insgesamt, zusammen, gesamt, ensemble, tous, todos, todas, samtliga, i alt, yhteensa,
    ogolem, razem, celkem, spolu, osszesen, egyutt, kokku, всего, итого, 総数, 計, 合计, 전체,
    계, 전국, 全国, whole country, national, nacional, riket, hele landet, koko maa""")
_UNKNOWN = any_of("""unk, unknown, not stated, unspecified, unbekannt, inconnu, no consta,
    onbekend, divers*, other, open, 不詳""")

_HEADINGS = {
    "age": any_of("""ages?, agegroup, agegrp, alter, alters*, edad(es)?, eta, eta1, idades?,
        leeftijd*, alder, alders*, ika, wiek, vek, kor, eletkor, varsta, vanus, amzius, vecums,
        aldur, starost, yas, возраст*, вік, ηλικια, 年齢, 年龄, 年齡, 연령, 나이"""),
    "sex": any_of("""sexe?s?, gender, geschlecht, sexo, sesso, geslacht, kon, k[j]?ønn?,
        sukupuoli, plec, pohlavi, пол, 性別, 性别, 성별"""),
    "period": any_of("""years?, yr, periode?n?, periodo, time, time ?dim, ref date, date, jahr,
        zeit, annee, an+o, jaar, ar, tid, vuosi, rok, ev, aasta, год, 年次, 時間軸, 年份, 시점,
        연도"""),
    "country": any_of("""country*, iso ?[23]?, pop ?name, geo, geography, ref area, location,
        land, spatial ?dim, pays, pais, paese, kraj, страна, nation, entity, economy, cntry"""),
    "region": any_of("""regions?, reg, regione, regiao, regio, state, provinc*, county, canton,
        kanton, bundesland, territor*, comunidad*, municip*, district, city, prefecture, регион"""),
    "value": any_of("""numeric*, obs value, values?, wert, valeur, valore?, waarde, wartosc,
        hodnota, osservazione, observation, number, count, anzahl, ziffer, nombre, no, 値"""),
}
_ASIDE = any_of("parent*, type, birth*, citizen*, cohort, modified, updated?, released?")

_NOT_A_MEASURE = any_of(r"""ignore, margin of error, m\.e, standard error, std, se, variance,
    ci, confidence, low(er)?, high, upper, stationary, estacionaria, stationnaire, stationa*,
    定常, 정지, stacjonarn*, prospettiv*, probsurv, pylived, totpylived, numberdying,
    number dying, healthy, life 00000000(32|33|34), ratio, percentage, share, density, growth""")
_MEASURE_WORDS = {
    IGNORED: any_of("""(person.)?years lived, person.years (lived|remaining), durchlebte*,
        (probability of surviv|survival prob)*, uberlebenswahr*, probabilit* d[ei] s[uo]*,
        vividos, vissuti, vecues, por vivir, overlevingskans"""),
    "ex": any_of("""life ?expectanc*, expectation of life, lifexp, life 0000000035,
        *lebenserwartung, esperan[cz][ea] de vi*, speranza di vita, expectativa de vida,
        levensverwachting, *livslangd, *levetid, elinajanodote, *trwanie zycia, nadeje doziti,
        продолжительность, 平均余命, 기대여명, 预期寿命"""),
    "qx": any_of("""probabilit* (of|de|di) (d[ey]*|mort*|muerte|morir*|fallec*),
        death prob*, mortality probabilit*, probdeath, life 0000000030, sterbe ?wahrsch*,
        quotients?, riesgo de muerte, risks? of (death|dying), death risks?, sterftekans*,
        sterftequotient*, dodsrisk*, dødssan*, dødshyppighed*, kuolemanvaara*,
        prawdopodobienstwo zgonu, pravdepodobnost umrti, halalozasi valoszinuseg,
        вероятность (смерти|умереть), 死亡確率, 死亡概率, 死亡機率, 사망확률"""),
    "mx": any_of("""(death|mortality) ?rates?, rates? of mortality, life 0000000029, asdr, asmr,
        dra, hazard, force of mortality, sterbeziffer*, sterberate*, taux de mortalite,
        ta[sx]as?( \\w+)? de mortalidade?, tass[oi] di mortalita, sterftecijfer*, dodstal,
        коэффициент* смертности, 死亡率, 사망률"""),
    "lx": any_of("""survivors?, surviving, left alive, living at age, life 0000000031,
        u[e]?berlebende*, survivants, survie, supervivientes, sobrevivi?entes, sopravviventi,
        (over)?levenden?, kvarlevande*, overlevande, elossa olevat, dozywajac*, dozivajic*,
        доживающих, 生存数, 생존자"""),
    "exposure": any_of("""exposures?, exposed, person.?years, at risk, risktid, exposition,
        (mean|average) population, medelfolkmangd"""),
    "deaths": any_of("""deaths?, gestorbene, sterbefalle, todesfalle, deces, defunciones,
        decessi, morti, obitos, overledenen, doda, døde, kuolleet, zgony, zmarl*, умерш*,
        死亡数, 死亡人[口数], 사망자"""),
    "population": any_of("""populations?, pop, pop ?da, residents, inhabitants, bevolkerung*,
        einwohner*, poblacion, popolazione, populacao, bevolking, folkmangd, befolkning*,
        vaesto, ludnosc, население, численность, 人口, 인구"""),
}
_SYMBOL = re.compile(
    r"(?<![^\W\dnN_])(?<![^\W\d_][nN])([A-Za-z])(?:_?[xX]|\s?[(\[]\s?[xX])(?![a-z])"
)
_SYMBOLS = {"m": "mx", "q": "qx", "l": "lx", "e": "ex", "d": "deaths", "a": "ax"}
_LIFE_TABLE = any_of("life ?tables?, *sterbetafel*, tables? de mortalite, tablas? de mortalidad")
_COHORT = any_of("cohort, kohorten*, generationen*")
_YEAR_END = any_of(r"""31\W*(st )?de[czs]*, december 31, end of (the )?year, year.end, ultimo,
    reached (in|during), atteint, (im )?jahr erreicht*, arets slut, utgangen""")
_PER = r"(?:per|pro|je|pour|por|par|pr\.?|na|на|x|/|×)\s?"
_SCALES = {
    1e6: re.compile(rf"{_PER}(1[ .,']?000[ .,']?000|million|milion)"),
    1e5: re.compile(rf"{_PER}100[ .,']?000|10万|10만"),
    1e4: re.compile(rf"{_PER}10[ .,']?000"),
    1e3: re.compile(rf"{_PER}(1[ .,']?000|thousand|mille?\b|mil\b|tausend)|‰|promill|1 ?000 ?q"),
    1e2: re.compile(rf"{_PER}(100|cent)\b|%"),
}
_THOUSANDS = any_of(
    r"thousands?, tausend, milliers, miles, migliaia, '000s?, ^000s?$, (in|x) ?1[ .]?000, 千人"
)


@remembered
def sex_of(text: str) -> str:
    """The sex that a label or a title names: both, female, male or nothing."""
    plain = folded(text).replace("isle of man", "")
    female, male = _FEMALE.search(plain), _MALE.search(plain)
    if (female and male) or (_BOTH.search(plain) and not female and not male):
        return "both"
    return "female" if female else "male" if male else ""


def is_only_a_sex(text: str) -> bool:
    return bool(sex_of(text)) and len(folded(text).split()) <= 3


def sexes_of(labels: Iterable[str], codes: bool = False) -> dict[str, str]:
    """The sex of each of the labels that stand together, where letters and totals count too.

    With `codes` they are known to be sexes, so that ISO 5218's 1 and 2 can be read.
    """
    words = {label: re.findall(r"\w+", _SYMBOL.sub(" ", folded(label))) for label in labels}
    initials = {w for listed in words.values() if len(listed) <= 3 for w in listed if len(w) == 1}
    letters = {"f": "female", "m": "male"}
    if "m" in initials or codes:
        letters |= dict.fromkeys("wvkznж", "female") | {"м": "male"}
    if "h" in initials and initials & {"m", "f"}:
        letters |= {"h": "male", "m": "female"}
    if codes and {"1", "2"} <= initials:
        letters |= {"1": "male", "2": "female"} | dict.fromkeys("039", "both")
    found = {}
    for label, listed in words.items():
        lettered = [letters[word] for word in listed if word in letters and len(listed) <= 3]
        found[label] = sex_of(label) or (lettered[0] if len(lettered) == 1 else "")
    named = set(found.values())
    if not codes and not {"female", "male"} <= named:
        # One letter alone is as likely a footnote or a rate, unless it qualifies a measure.
        found = {
            label: sex if sex_of(label) or re.search("(?i)x[ _.][fm]$", label) else ""
            for label, sex in found.items()
        }
    if codes or set(found.values()) & {"female", "male"}:
        for label, listed in words.items():
            if not found[label] and (is_total(label) or listed in (["b"], ["mf"])):
                found[label] = "both"
    return found


@remembered
def is_total(text: str) -> bool:
    plain = re.sub(r"^\d+ ", "", _SYMBOL.sub("", folded(text)).strip(" )"))
    found = _TOTAL.search(plain)
    return bool(found and (len(found[0]) > 1 or plain == found[0]) and len(plain.split()) <= 3)


def without_sex(line: str) -> str:
    """What a section's title says besides whose figures it has."""
    plain = folded(line)
    for pattern in (_FEMALE, _MALE, _BOTH, _TOTAL):
        plain = pattern.sub("", plain)
    return " ".join(re.findall(r"\w+", plain))


def is_unknown(text: str) -> bool:
    return bool(_UNKNOWN.search(folded(text)))


def is_aside(heading: str) -> bool:
    """Whether a column's places or dates are other than those of the table."""
    return bool(_ASIDE.search(folded(heading)))


@remembered
def heading_kind(text: str) -> str:
    """What a column under this heading holds: age, sex, period, country, region or value."""
    plain = folded(text)
    if re.fullmatch(r"\(?x\)?|x ?(to|-|–|,) ?x ?\+ ?[n1]", plain):
        return "age"
    if len(plain.split()) > 7 or measure_of(text) not in ("", "population", "deaths"):
        return ""
    kind = next((kind for kind, words in _HEADINGS.items() if words.search(plain)), "")
    if kind in ("country", "region", "period") and is_aside(text):
        return ""
    return "" if kind == "value" and (measure_of(text) or len(plain.split()) > 3) else kind


@remembered
def symbol_of(text: str) -> str:
    """The measure that a symbol such as `nqx`, `l(x)` or `E (X)` stands for."""
    text = _unaccented(text[:400])
    matches = _SYMBOL.findall(text) or re.findall(r"^([mqle])$|^n?([A-Za-z]) x$", text)
    letters = {"".join(found) for found in matches}
    if len(letters) != 1:
        return ""
    letter = letters.pop()
    return {"L": CAPITAL_L, "E": CAPITAL_E, "A": IGNORED}.get(letter) or _SYMBOLS.get(
        letter.lower(), IGNORED
    )


@remembered
def measure_of(text: str) -> str:
    plain, symbol = folded(text), symbol_of(text)
    if _NOT_A_MEASURE.search(plain):
        return IGNORED
    worded = next((name for name, words in _MEASURE_WORDS.items() if words.search(plain)), "")
    if symbol in _SYMBOLS.values():
        return symbol
    if worded == "deaths" and scale_of(text):
        return "mx"
    if worded == "population" and _LIFE_TABLE.search(plain):
        return ""
    return worded or symbol


def counts_age_at_year_end(heading: str) -> bool:
    return bool(_YEAR_END.search(folded(heading)))


def speaks_of_cohorts(text: str) -> bool:
    return bool(_COHORT.search(folded(text))) and "period" not in folded(text)


@remembered
def scale_of(text: str) -> float | None:
    """The 1000 of `per 1,000`."""
    return next((scale for scale, words in _SCALES.items() if words.search(folded(text))), None)


@remembered
def in_thousands(text: str) -> bool:
    return bool(_THOUSANDS.search(folded(text)))


def is_known(text: str) -> bool:
    return bool(sex_of(text) or heading_kind(text) or measure_of(text) or is_total(text))
