//! Ranges of numbers, and their words by CLDR's rule-based number formats.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::text::fold;
use super::trie::Trie;

/// A language is `[code]`, a rule set is `%name` or, if private, `%%name`, and a rule is
/// `value[/radix]:text`. scripts/numbers/derive.py writes it.
const RULES: &str = include_str!("../../grammars/templates/numbers.txt");

/// A range with more numbers than this is read in digits only.
pub(crate) const MOST_SPELLED: i64 = 20_000;
/// The rules for larger numbers are left out.
const LARGEST_SPELLED: i64 = 999_999;
/// Rule sets call each other no deeper than this.
const DEEPEST: usize = 24;

/// A number in tenths, the finest step of a range.
pub(super) type Tenths = i64;

#[derive(Debug)]
pub(crate) struct NumberRange {
    pub from: i64,
    pub to: i64,
    pub step: i64,
    /// The fractions that each whole number may take lie this many tenths apart; 10 for none.
    pub fraction: i64,
    pub multiplier: f64,
    pub digits: bool,
    /// The language of its words, if it may be said in words.
    pub language: Option<String>,
    pub(crate) words: OnceLock<Words>,
}

#[derive(Debug, Default)]
pub(crate) struct Words(pub(super) Trie<Tenths>);

impl NumberRange {
    /// How many numbers it has.
    pub fn count(&self) -> i64 {
        ((self.to - self.from) / self.step + 1) * (10 / self.fraction)
    }

    /// A number of the range, in tenths.
    pub fn nth(&self, index: i64) -> Tenths {
        let fractions = 10 / self.fraction;
        (self.from + index / fractions * self.step) * 10 + index % fractions * self.fraction
    }

    /// The ways to say a number of the range, digits first.
    pub fn sayings(&self, index: i64) -> Vec<String> {
        let number = self.nth(index);
        let speller = self
            .language
            .as_deref()
            .filter(|_| self.count() <= MOST_SPELLED)
            .and_then(Speller::new);
        let digits = self.digits.then(|| (number as f64 / 10.0).to_string());
        digits.into_iter().chain(speller.iter().flat_map(|it| it.spellings(number))).collect()
    }

    pub(super) fn contains(&self, number: Tenths) -> bool {
        let whole = number.div_euclid(10);
        (self.from..=self.to).contains(&whole)
            && (whole - self.from) % self.step == 0
            && number.rem_euclid(10) % self.fraction == 0
    }

    /// Its numbers by their words, which are worked out when they are first needed.
    pub(super) fn words(&self) -> &Trie<Tenths> {
        let spell_all = || {
            let mut trie = Trie::default();
            let speller = self.language.as_deref().and_then(Speller::new);
            let Some(speller) = speller.filter(|_| self.count() <= MOST_SPELLED) else {
                return Words(trie);
            };
            for number in (0..self.count()).map(|index| self.nth(index)) {
                for words in speller.spellings(number) {
                    for variant in [words.replace('ß', "ss"), words] {
                        for spelling in [variant.replace('-', " "), variant] {
                            let known = trie.entry(spelling.chars().map(fold));
                            if !known.contains(&number) {
                                known.push(number);
                            }
                        }
                    }
                }
            }
            Words(trie)
        };
        &self.words.get_or_init(spell_all).0
    }
}

#[derive(Default)]
struct RuleSet {
    /// In ascending order: the least number that the rule is for, its divisor and its text.
    whole: Vec<(i64, i64, &'static str)>,
    negative: Option<&'static str>,
    fraction: Option<&'static str>,
}

/// The cardinal numbers of one language, in all their genders and cases.
pub(crate) struct Speller {
    sets: HashMap<&'static str, RuleSet>,
    public: Vec<&'static str>,
}

/// What the marks in a rule's text stand for.
struct Parts {
    number: Tenths,
    quotient: Tenths,
    remainder: Tenths,
}

impl Speller {
    pub fn new(language: &str) -> Option<Self> {
        let code = language.replace('-', "_").to_lowercase();
        let script = ["zh_hk", "zh_mo", "zh_tw"].contains(&&*code).then_some("zh_hant");
        let codes = [Some(&*code), script, code.split('_').next()];
        let section = |code| RULES.split_once(&format!("\n[{code}]\n")).map(|halves| halves.1);
        let text = codes.into_iter().flatten().find_map(section)?;
        let mut speller = Self { sets: HashMap::new(), public: Vec::new() };
        let mut name = "";
        for line in text.lines().take_while(|line| !line.starts_with('[')) {
            if let Some(rest) = line.strip_prefix('%') {
                name = rest.trim_start_matches('%');
                speller.public.extend((name == rest).then_some(name));
            } else if let Some((key, rule)) = line.split_once(':') {
                speller.sets.entry(name).or_default().add(key, rule.trim_end_matches(';'));
            }
        }
        Some(speller)
    }

    /// The words for a number of tenths.
    pub fn spellings(&self, number: Tenths) -> Vec<String> {
        let sets = self.public.iter().filter(|_| number.abs() / 10 <= LARGEST_SPELLED);
        let mut all: Vec<String> =
            sets.filter_map(|set| self.spell(set, number, 0)).flatten().collect();
        all.sort_unstable();
        all.dedup();
        all.retain(|words| !words.is_empty());
        all
    }

    fn spell(&self, name: &str, number: Tenths, depth: usize) -> Option<Vec<String>> {
        let set = self.sets.get(name).filter(|_| depth < DEEPEST)?;
        let (text, quotient, remainder) = if number < 0 {
            (
                set.negative.or(set
                    .whole
                    .first()
                    .map(|rule| rule.2)
                    .filter(|it| it.starts_with('=')))?,
                0,
                -number,
            )
        } else if number % 10 != 0 {
            (set.fraction?, number / 10 * 10, number % 10 * 10)
        } else {
            let whole = number / 10;
            let at = set.whole.partition_point(|rule| rule.0 <= whole).saturating_sub(1);
            let &(_, divisor, text) = set.whole.get(at)?;
            (text, whole / divisor * 10, whole % divisor * 10)
        };
        self.expand(name, text, &Parts { number, quotient, remainder }, depth)
    }

    /// A rule's text with its marks replaced. Every plural form of a word is taken.
    fn expand(&self, set: &str, text: &str, parts: &Parts, depth: usize) -> Option<Vec<String>> {
        let (mut all, mut rest) = (vec![String::new()], text);
        while let Some(mark) = rest.chars().next() {
            let after = &rest[mark.len_utf8()..];
            let (pieces, tail) = match mark {
                '[' => {
                    let (inside, tail) = after.split_once(']')?;
                    let part =
                        if inside.contains('←') { parts.quotient } else { parts.remainder };
                    (self.expand(set, if part == 0 { "" } else { inside }, parts, depth)?, tail)
                }
                '←' | '→' | '=' => {
                    let (other, tail) = after.split_once(mark)?;
                    let number = match mark {
                        '←' => parts.quotient,
                        '→' => parts.remainder,
                        _ => parts.number,
                    };
                    let name = if other.is_empty() { set } else { other.trim_start_matches('%') };
                    (
                        self.spell(name, number, depth + 1)?,
                        tail.strip_prefix('→').filter(|_| mark == '→').unwrap_or(tail),
                    )
                }
                '$' => {
                    let (inside, tail) = after.split_once(")$")?;
                    let forms = inside.split('{').skip(1).filter_map(|it| it.split('}').next());
                    (forms.map(str::to_owned).collect(), tail)
                }
                '\'' => (vec![String::new()], after),
                _ => {
                    let end = rest.find(['[', '←', '→', '=', '$', '\'']).unwrap_or(rest.len());
                    (vec![rest[..end].to_owned()], &rest[end..])
                }
            };
            all = all
                .iter()
                .flat_map(|head| pieces.iter().map(move |it| format!("{head}{it}")))
                .collect();
            rest = tail;
        }
        Some(all)
    }
}

impl RuleSet {
    fn add(&mut self, key: &str, text: &'static str) {
        let (value, radix) = key.split_once('/').unwrap_or((key, "10"));
        match (value, value.parse::<i64>().ok().zip(radix.parse::<i64>().ok())) {
            ("-x", _) => self.negative = Some(text),
            ("x.x" | "x,x", _) => self.fraction = Some(text),
            (_, Some((value, radix))) => {
                self.whole.push((value, radix.pow(value.checked_ilog(radix).unwrap_or(0)), text));
            }
            _ => {}
        }
    }
}
