"""Regular forms, as inflection.ctag spells them, and rows for the forms that are not."""

import re

from database import WordNet

# Past and participle, with variants parted by `/`.
Strong = dict[str, tuple[str, str]]


def with_s(word: str) -> str:
    if re.search("[^aeou]y$", word):
        return word[:-1] + "ies"
    return word + ("es" if re.search("([sxz]|[cs]h)$", word) else "s")


def with_ed(word: str) -> str:
    return word[:-1] + "ied" if re.search("[^aeou]y$", word) else word.removesuffix("e") + "ed"


def with_ing(word: str) -> str:
    if word.endswith("ie"):
        return word[:-2] + "ying"
    return (word if re.search("[eoy]e$", word) else word.removesuffix("e")) + "ing"


def syllables(word: str) -> int:
    return len(re.findall("[aeiouy]+", re.sub("(?<=[^l])e$", "", word)))


def doubled(wordnet: WordNet, pos: str, lemma: str) -> str | None:
    """The stem before an ending that starts with a vowel, if it is not the lemma."""
    stem = lemma + ("k" if lemma.endswith("c") else lemma[-1])
    listed = wordnet.exceptions[pos].get(lemma, [])
    if re.fullmatch("([^aeiou]*|s?qu)[aeiou][bdgklmnprtv]", lemma):
        return stem
    if not any(stem + ending in listed for ending in ("ed", "ing", "er")):
        return None
    is_optional = lemma.endswith(("l", "s")) or wordnet.in_glosses[lemma + "ed"] > 0
    return f"{lemma}/{stem}" if is_optional else stem


def past_and_participle(wordnet: WordNet, lemma: str, strong: Strong) -> tuple[str, str] | None:
    """WordNet does not say which irregular form is which, so `undertake` follows `take`."""
    stems = (doubled(wordnet, "verb", lemma) or lemma).split("/")
    regular = [with_ed(stem) for stem in stems]
    listed = wordnet.exceptions["verb"].get(lemma, [])
    odd = [form for form in listed if form not in regular and not form.endswith(("ing", "s"))]
    for cut in range(2, len(lemma) - 1):
        prefix, model = lemma[:cut], strong.get(lemma[cut:])
        if model:
            past, participle = ([prefix + form for form in cell.split("/")] for cell in model)
            is_prefix = prefix in ("re", "mis", "out", "over", "under", "fore")
            if set(odd) & {*past, *participle} or (is_prefix and past == [lemma]):
                return "/".join(past), "/".join(participle)
    forms = "/".join(regular + odd)
    return (forms, forms) if odd else None


def plural(wordnet: WordNet, lemma: str) -> str | None:
    """The plural, if it is not just the regular one."""
    regular, seen = with_s(lemma), wordnet.in_glosses
    odd = [form for form in wordnet.exceptions["noun"].get(lemma, []) if form != regular]
    if lemma.endswith("man") and not seen[regular]:
        return lemma[:-2] + "en"
    if lemma.endswith("sis"):
        return lemma[:-2] + "es"
    if re.search("(ma|ar|te|po)ch$", lemma) and seen[lemma + "s"]:
        return lemma + "s"
    attested = [form for form in odd if seen[form]]
    if attested and not seen[regular]:
        return "/".join(attested)
    odd = attested if seen[regular] else odd
    return "/".join([regular, *odd]) if odd else None


def is_short(wordnet: WordNet, adjective: str) -> bool:
    """Whether it compares with -er and -est."""
    if not adjective.isalpha() or not adjective.islower() or re.search("[^e]ed$|ing$", adjective):
        return False
    superlative = with_ed(adjective)[:-1] + "st"
    return (
        adjective in wordnet.exceptions["adj"]
        or syllables(adjective) == 1
        or (syllables(adjective) == 2 and adjective.endswith(("y", "le", "ow")))
        or wordnet.in_glosses[superlative] > 0
    )
