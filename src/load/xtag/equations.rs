//! XTAG's equations, such as `S_r.b:<agr num> = VP.t:<agr num>` and `<mode> = ind/imp`.

use rustc_hash::FxHashSet;

use crate::grammar::{Equation, NodeRef, Path, Place, Side, Symbol, Term};
use crate::load::import::{Import, SourceFile};

const MOST_PATH_LENGTH: usize = 16;

/// Reads equations off the front of a slice of a file.
pub(super) struct Scanner<'a> {
    pub file: &'a SourceFile,
    pub rest: &'a str,
}

impl<'a> Scanner<'a> {
    /// Skips white space, commas and comments, and says whether anything is left.
    pub fn more(&mut self) -> bool {
        loop {
            self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
            if !self.rest.starts_with(';') {
                return !self.rest.is_empty();
            }
            self.skip_to('\n');
        }
    }

    pub fn skip_to(&mut self, end: char) {
        self.rest = &self.rest[self.rest.find(end).unwrap_or(self.rest.len())..];
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let rest = self.rest.trim_start().strip_prefix(mark);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    pub fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let ends = |letter: char| {
            letter.is_whitespace()
                || matches!(letter, ':' | '<' | '>' | '=' | '/' | ',' | '!' | ';')
        };
        let (word, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        self.rest = rest;
        word
    }

    /// One equation on [`NodeRef::Named`] nodes, or on [`NodeRef::Own`] where it names none.
    pub fn equation(&mut self, import: &mut Import) -> Option<Equation> {
        let start = self.rest;
        let sides = self.sides(import);
        let span = self.file.span(&start[..start.len() - self.rest.len()]);
        if sides.is_none() {
            import.error(span, "expected an equation such as `NP_0.t:<agr num> = sing/plur`");
        }
        sides.map(|(place, term)| Equation { place, term, span })
    }

    /// All the equations that are left, going on at the next line after a bad one.
    pub fn equations(mut self, import: &mut Import) -> Vec<Equation> {
        let mut equations = Vec::new();
        while self.more() {
            match self.equation(import) {
                Some(equation) => equations.push(equation),
                None => self.skip_to('\n'),
            }
        }
        equations
    }

    fn sides(&mut self, import: &mut Import) -> Option<(Place, Term)> {
        let node = self.word();
        let place = self.place(import, node)?;
        self.eat('=').then_some(())?;
        let mut word = self.word();
        if word.is_empty() || self.rest.trim_start().starts_with(':') {
            return Some((place, Term::Place(self.place(import, word)?)));
        }
        let mut values = smallvec::smallvec![import.intern(word)];
        while self.eat('/') {
            word = self.word();
            values.push((!word.is_empty()).then(|| import.intern(word))?);
        }
        Some((place, Term::Values(values)))
    }

    fn place(&mut self, import: &mut Import, node: &str) -> Option<Place> {
        let (name, side) = match node.strip_suffix(".b") {
            Some(name) => (name, Side::Bottom),
            None => (node.strip_suffix(".t").unwrap_or(node), Side::Top),
        };
        let node = match name {
            "" => NodeRef::Own,
            _ => self.eat(':').then(|| NodeRef::Named(import.intern(name)))?,
        };
        self.eat('<').then_some(())?;
        let mut path = Path::new();
        while !self.eat('>') {
            let feature = self.word();
            let fits = !feature.is_empty() && path.len() < MOST_PATH_LENGTH;
            path.push(fits.then(|| import.intern(feature))?);
        }
        Some(Place { node, side, path })
    }
}

pub(super) fn places(equation: &mut Equation) -> impl Iterator<Item = &mut Place> {
    let other = if let Term::Place(other) = &mut equation.term { Some(other) } else { None };
    std::iter::once(&mut equation.place).chain(other)
}

/// Drops equations that equate a feature that has parts with an atom.
pub(super) fn drop_ill_typed(import: &mut Import) {
    let grammar = &mut import.grammar;
    let mut lists: Vec<&mut Vec<Equation>> = (grammar.trees.iter_mut().map(|t| &mut t.equations))
        .chain(grammar.lexicon.frames.iter_mut().map(|frame| &mut frame.equations))
        .chain(&mut grammar.lexicon.inflections)
        .chain([&mut grammar.start_features])
        .collect();
    let (mut with_parts, mut atomic) = (FxHashSet::<Path>::default(), FxHashSet::default());
    for equation in lists.iter_mut().flat_map(|list| list.iter_mut()) {
        if matches!(equation.term, Term::Values(_)) {
            atomic.insert(equation.place.path.clone());
        }
        for place in places(equation) {
            with_parts.extend((1..place.path.len()).map(|length| place.path[..length].into()));
        }
    }
    let clash = |whole: &Path, atom: &Path| {
        with_parts.contains(whole) && atomic.contains(atom) && !with_parts.contains(atom)
    };
    let ill_typed = |Equation { place, term, .. }: &mut Equation| match term {
        Term::Values(_) => with_parts.contains(&place.path),
        Term::Place(other) => clash(&place.path, &other.path) || clash(&other.path, &place.path),
    };
    let dropped: Vec<Equation> =
        lists.into_iter().flat_map(|list| list.extract_if(.., ill_typed)).collect();
    for equation in dropped {
        let spell = |&feature: &Symbol| import.grammar.symbols.text(feature);
        let path = equation.place.path.iter().map(spell).collect::<Vec<_>>().join(" ");
        import.warn(equation.span, "skipped an equation between a structure and an atom", &path);
    }
}
