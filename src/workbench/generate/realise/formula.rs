//! A meaning as a user writes it, in a form that leaves out the names of variables, the order of
//! fields and that of the members of an `&`.

use std::iter::Peekable;

use serde_json::Value as Json;

use crate::grammar::TargetKind;

const MOST_DEPTH: usize = 100;
const MOST_BYTES: usize = 10_000;
/// In a text: the places tried for a conjunction, and the words shared at an end and in the middle.
const MOST_LINKS: usize = 6;
const MOST_SHARED: usize = 6;
const MOST_GAPPED: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Formula {
    Constant(String),
    /// Numbered in order of appearance.
    Variable(usize),
    /// The variable and the body.
    Lambda(Vec<Formula>),
    /// The function and its arguments.
    Apply(Vec<Formula>),
    And(Vec<Formula>),
    List(Vec<Formula>),
    /// Sorted names, and the value of each.
    Object(Vec<String>, Vec<Formula>),
}

impl Formula {
    pub fn read(kind: TargetKind, text: &str) -> Result<Self, String> {
        if text.len() > MOST_BYTES {
            return Err(format!("it has more than {MOST_BYTES} bytes"));
        }
        let formula = match kind {
            TargetKind::Json => {
                Self::of_json(&serde_json::from_str(text).map_err(|error| error.to_string())?)
            }
            TargetKind::Text => {
                Self::List(tokens(text).map(|word| Self::Constant(word.to_owned())).collect())
            }
            TargetKind::Logic => {
                let mut reader =
                    FormulaReader { tokens: tokens(text).peekable(), variables: Vec::new() };
                let formula = reader.conjunction(0)?;
                reader
                    .tokens
                    .next()
                    .map_or(Ok(formula), |more| Err(format!("`{more}` follows its end")))?
            }
        };
        Ok(formula.canonical())
    }

    fn of_json(json: &Json) -> Self {
        match json {
            Json::String(text) => Self::Constant(text.clone()),
            Json::Number(number) => Self::Constant(number.as_f64().unwrap_or_default().to_string()),
            Json::Array(members) => Self::List(members.iter().map(Self::of_json).collect()),
            Json::Object(fields) => {
                object(fields.iter().map(|(name, it)| (name.clone(), Self::of_json(it))).collect())
            }
            other => Self::Constant(other.to_string()),
        }
    }

    /// Each time that one occurs.
    pub fn constants(&self) -> Vec<&str> {
        match self {
            Self::Constant(text) => vec![text],
            _ => self.parts().iter().flat_map(Self::constants).collect(),
        }
    }

    /// Each way to make two formulas of this one, by keeping either half of an `&`, of the
    /// outermost list, or of a function that `joins`.
    pub fn splits(&self, joins: &dyn Fn(&str) -> bool) -> Vec<[Self; 2]> {
        let halves = match self {
            Self::List(all) if all.len() > 1 => {
                vec![[&all[..1], &all[1..]].map(|half| Self::List(half.to_vec()))]
            }
            _ => self.inner_splits(joins),
        };
        halves.into_iter().map(|halves| halves.map(Self::canonical)).collect()
    }

    /// Each way to read a text as two sentences around the words that `join`, the shortest first.
    /// They may share a start and an end, and the second may lack a few words that the first has.
    pub fn text_splits(&self, joins: &dyn Fn(&str) -> bool) -> Vec<[Self; 2]> {
        let words = self.parts();
        let is_link = |word: &Self| matches!(word, Self::Constant(text) if joins(text));
        let links = (1..words.len()).flat_map(|at| (at + 1..words.len()).map(move |end| at..end));
        let mut splits = indexmap::IndexSet::new();
        for link in links.filter(|link| words[link.clone()].iter().all(is_link)).take(MOST_LINKS) {
            let (left, right) = (&words[..link.start], &words[link.end..]);
            let shared = |own: &[Self]| 0..own.len().min(MOST_SHARED);
            for (start, end) in
                shared(left).flat_map(|start| shared(right).map(move |end| (start, end)))
            {
                let first = Self::List([left, &right[right.len() - end..]].concat());
                let gaps =
                    (1..=MOST_GAPPED).flat_map(|length| left[start..].windows(length).skip(1));
                let places = gaps.flat_map(|gap| {
                    (1..(right.len() - end).min(MOST_GAPPED)).map(move |at| (at, gap))
                });
                for (at, gap) in [(0, &[][..])].into_iter().chain(places) {
                    let second = [&left[..start], &right[..at], gap, &right[at..]].concat();
                    splits.insert((gap.len(), start + end, [first.clone(), Self::List(second)]));
                }
            }
        }
        splits.sort();
        splits.into_iter().map(|(.., halves)| halves).collect()
    }

    fn inner_splits(&self, joins: &dyn Fn(&str) -> bool) -> Vec<[Self; 2]> {
        let mut splits = Vec::new();
        match (self, self.parts()) {
            (Self::Apply(_), [Self::Constant(name), left, right]) if joins(name) => {
                splits.push([left.clone(), right.clone()])
            }
            (Self::And(_), members) => {
                // A modifier stays with the member whose variable it shares.
                for member in members {
                    let own = member.variables().into_iter().max();
                    let goes_along = |it: &Self| {
                        it == member || own.is_some() && it.variables().into_iter().max() == own
                    };
                    let halves: (Vec<Self>, Vec<Self>) =
                        members.iter().cloned().partition(goes_along);
                    let alone = members.iter().cloned().partition(|it| it == member);
                    for (one, rest) in
                        [halves, alone].into_iter().filter(|halves| !halves.1.is_empty())
                    {
                        let mut halves = [one, rest].map(|mut half| {
                            if half.len() == 1 { half.remove(0) } else { Self::And(half) }
                        });
                        halves.sort();
                        splits.extend((!splits.contains(&halves)).then_some(halves));
                    }
                }
            }
            _ => {}
        }
        for (index, part) in self.parts().iter().enumerate() {
            let within = |half| {
                let mut whole = self.clone();
                whole.parts_mut()[index] = half;
                whole
            };
            splits.extend(part.inner_splits(joins).into_iter().map(|halves| halves.map(within)));
        }
        splits
    }

    fn variables(&self) -> Vec<usize> {
        match self {
            Self::Variable(number) => vec![*number],
            _ => self.parts().iter().flat_map(Self::variables).collect(),
        }
    }

    fn canonical(mut self) -> Self {
        self.sort();
        let mut seen = indexmap::IndexSet::new();
        self.rename(&mut |variable| seen.insert_full(variable).0);
        self
    }

    fn sort(&mut self) {
        self.parts_mut().iter_mut().for_each(Self::sort);
        if let Self::And(members) = self {
            members.sort_by_cached_key(|member| {
                let mut blind = member.clone();
                blind.rename(&mut |_| 0);
                blind
            });
        }
    }

    fn rename(&mut self, new: &mut dyn FnMut(usize) -> usize) {
        if let Self::Variable(number) = self {
            *number = new(*number);
        }
        self.parts_mut().iter_mut().for_each(|part| part.rename(new));
    }

    fn parts(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Variable(_) => &[],
            Self::Lambda(parts)
            | Self::Apply(parts)
            | Self::And(parts)
            | Self::List(parts)
            | Self::Object(_, parts) => parts,
        }
    }

    fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Constant(_) | Self::Variable(_) => &mut [],
            Self::Lambda(parts)
            | Self::Apply(parts)
            | Self::And(parts)
            | Self::List(parts)
            | Self::Object(_, parts) => parts,
        }
    }
}

fn object(mut fields: Vec<(String, Formula)>) -> Formula {
    fields.sort();
    let (names, values) = fields.into_iter().unzip();
    Formula::Object(names, values)
}

/// Quotations, numbers, names and single marks.
fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (first, mut escaped) = (rest.chars().next()?, false);
        let is_number = rest.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit());
        let in_name =
            |it: char| it.is_alphanumeric() || "_-'".contains(it) || is_number && it == '.';
        let closes = |it| (it == '"' && !escaped, escaped = it == '\\' && !escaped).0;
        let length = match first {
            '"' => rest[1..].find(closes).map_or(rest.len(), |end| end + 2),
            _ if first == 'λ' || !in_name(first) => first.len_utf8(),
            _ => rest.find(|it| !in_name(it)).unwrap_or(rest.len()),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some(token)
    })
}

struct FormulaReader<'a, I: Iterator<Item = &'a str>> {
    tokens: Peekable<I>,
    variables: Vec<&'a str>,
}

impl<'a, I: Iterator<Item = &'a str>> FormulaReader<'a, I> {
    fn conjunction(&mut self, depth: usize) -> Result<Formula, String> {
        let mut members = Vec::new();
        while members.is_empty() || self.eat("&") {
            let mut member = self.simple(depth)?;
            let mut depth = depth;
            while self.eat("(") {
                depth += 1;
                member = Formula::Apply(
                    [vec![member], self.members(")", |reader| reader.conjunction(depth))?].concat(),
                );
            }
            members.push(member);
        }
        Ok(if members.len() == 1 { members.remove(0) } else { Formula::And(members) })
    }

    fn simple(&mut self, depth: usize) -> Result<Formula, String> {
        if depth > MOST_DEPTH {
            return Err(format!("it nests more than {MOST_DEPTH} deep"));
        }
        let token = self.tokens.next().ok_or("it ends too soon")?;
        Ok(match token {
            "(" => {
                self.conjunction(depth + 1).and_then(|inner| self.expect(")").map(|()| inner))?
            }
            "[" => Formula::List(self.members("]", |reader| reader.conjunction(depth + 1))?),
            "{" => object(self.members("}", |reader| {
                let name = reader.tokens.next().unwrap_or_default().to_owned();
                reader.expect(":").and_then(|()| Ok((name, reader.conjunction(depth + 1)?)))
            })?),
            "λ" | "\\" => Formula::Lambda(vec![
                self.simple(depth + 1)?,
                self.expect(".").and_then(|()| self.conjunction(depth + 1))?,
            ]),
            _ if token.starts_with('"') => Formula::Constant(
                serde_json::from_str(token).map_err(|_| format!("{token} is no string"))?,
            ),
            _ if token.starts_with(char::is_alphabetic)
                && token.ends_with(|it: char| it.is_ascii_digit()) =>
            {
                self.variables.extend((!self.variables.contains(&token)).then_some(token));
                Formula::Variable(
                    self.variables.iter().position(|known| *known == token).unwrap_or(0),
                )
            }
            _ if token.contains(char::is_alphanumeric) => Formula::Constant(token.to_owned()),
            _ => return Err(format!("`{token}` starts no term")),
        })
    }

    fn members<T>(
        &mut self,
        closer: &str,
        read: impl Fn(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let mut members = Vec::new();
        while !self.eat(closer) {
            if !members.is_empty() && !self.eat(",") {
                return Err(format!("a `,` or `{closer}` is missing"));
            }
            members.push(read(self)?);
        }
        Ok(members)
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.tokens.next_if(|token| *token == mark).is_some()
    }

    fn expect(&mut self, mark: &str) -> Result<(), String> {
        if self.eat(mark) { Ok(()) } else { Err(format!("a `{mark}` is missing")) }
    }
}
