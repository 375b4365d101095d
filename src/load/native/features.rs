//! Feature structures in square brackets, turned into equations.

use smallvec::SmallVec;

use super::cursor::Cursor;
use super::lexer::{Kind, Token};
use super::{Map, Parsed, Reader, limits};
use crate::grammar::{Equation, NodeRef, Path, Place, Side, Span, Symbol, Term};

enum Value {
    Atoms(SmallVec<[Symbol; 2]>),
    Variable(Token),
}

/// One path and what stands there.
struct Pair {
    path: Path,
    value: Value,
    span: Span,
}

/// Whether a node has a top and a bottom that can differ.
#[derive(Clone, Copy)]
pub(super) enum Sides {
    Two,
    One(Side),
}

/// The equations of one tree, entry, form or rule, which is the reach of a variable.
#[derive(Clone, Default)]
pub(super) struct Scope {
    equations: Vec<Equation>,
    /// By name and, for a variable private to a template, by call.
    variables: Map<(Symbol, u32), Vec<(Place, Token)>>,
}

impl Scope {
    /// With room for the features of a usual tree.
    pub fn for_tree() -> Self {
        let variables = Map::with_capacity_and_hasher(14, Default::default());
        Self { equations: Vec::with_capacity(32), variables }
    }

    pub fn size(&self) -> usize {
        self.equations.len() + self.variables.values().map(Vec::len).sum::<usize>()
    }
}

impl Reader<'_> {
    /// `feature NAME ...: VALUE ...`
    pub(super) fn declare_features(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let names = self.words(cursor, "a feature's name", &[])?;
        if !self.is_in_part(names[0].span) {
            self.settings.insert("feature");
        }
        let mut values = None;
        if cursor.eat(':') {
            let atoms = values.insert(Vec::new());
            while atoms.is_empty() || cursor.peek().is_some() {
                atoms.push(self.atom(cursor)?.symbol);
            }
            atoms.sort();
        }
        for name in names {
            self.spend(values.as_ref().map_or(0, Vec::len), name.span)?;
            if self.features.insert(name.symbol, values.clone()).is_some() {
                _ = self.duplicate::<()>("feature", name);
            }
        }
        Ok(())
    }

    /// Any number of `[BOTH]` and `[TOP | BOTTOM]`.
    pub(super) fn structures(
        &mut self,
        cursor: &mut Cursor<'_>,
        node: NodeRef,
        sides: Sides,
        scope: &mut Scope,
    ) -> Parsed<()> {
        while cursor.eat('[') {
            let (mut first, mut second) = (Vec::with_capacity(12), Vec::new());
            self.pairs(cursor, &Path::new(), &mut first)?;
            let bar = cursor.next_if(|token| token.is('|'));
            self.pairs(cursor, &Path::new(), &mut second)?;
            self.mark(cursor, ']')?;
            match (sides, bar) {
                (Sides::Two, _) => {
                    self.state(&first, node, Side::Top, scope);
                    self.state(bar.map_or(&first, |_| &second), node, Side::Bottom, scope);
                }
                (Sides::One(side), None) => self.state(&first, node, side, scope),
                (Sides::One(_), Some(bar)) => {
                    self.error(bar.span, "there is one structure here, not a top and a bottom");
                }
            }
        }
        Ok(())
    }

    fn state(&self, pairs: &[Pair], node: NodeRef, side: Side, scope: &mut Scope) {
        for Pair { path, value, span } in pairs {
            // Copying a slice is much faster than cloning a small vector.
            let place = Place { node, side, path: Path::from_slice(path) };
            match value {
                Value::Atoms(atoms) => {
                    let term = Term::Values(SmallVec::from_slice(atoms));
                    scope.equations.push(Equation { place, term, span: *span });
                }
                &Value::Variable(token) => {
                    let private = self.text(token.symbol).starts_with('_');
                    let key = (token.symbol, if private { token.call } else { 0 });
                    scope.variables.entry(key).or_default().push((place, token));
                }
            }
        }
    }

    /// Turns each variable into equations between its places.
    pub(super) fn close(&mut self, scope: Scope) -> Parsed<Vec<Equation>> {
        let Scope { mut equations, variables } = scope;
        for places in variables.values() {
            // A template may offer a variable that not every caller needs.
            if let [(_, Token { symbol, span, call: 0, .. })] = places[..] {
                let name = self.text(symbol);
                self.warn(span, format!("`?{name}` occurs only once, so it constrains nothing"));
            }
            // A tree may lack a named node, and its other places must stay linked.
            let certain = places.iter().position(|(at, _)| !matches!(at.node, NodeRef::Named(_)));
            for (index, (place, token)) in places.iter().enumerate() {
                let others = certain.map_or(0..index, |hub| hub..hub + usize::from(hub != index));
                self.spend(others.len(), token.span)?;
                equations.extend(places[others].iter().filter(|(other, _)| other != place).map(
                    |(other, _)| Equation {
                        place: place.clone(),
                        term: Term::Place(other.clone()),
                        span: token.span,
                    },
                ));
            }
        }
        Ok(equations)
    }

    /// `path=value`, `+path`, `-path` or a variable for the whole structure, any number of times.
    fn pairs(&mut self, cursor: &mut Cursor<'_>, outer: &Path, out: &mut Vec<Pair>) -> Parsed<()> {
        while !cursor.at(']') && !cursor.at('|') {
            let span = cursor.span();
            if let Some(token) = cursor.next_if(|token| token.kind == Kind::Variable) {
                out.push(Pair { path: outer.clone(), value: Value::Variable(token), span });
                continue;
            }
            let mut sign = cursor.next_if(|token| token.is('+'));
            let mut name = self.word(cursor, "a feature or `]`")?;
            if let (None, Kind::Word, Some(rest)) =
                (sign, name.kind, self.text(name.symbol).strip_prefix('-').map(str::to_owned))
            {
                sign = Some(Token { symbol: self.intern("-"), ..name });
                name.symbol = self.intern(&rest);
            }
            let mut path = self.path(name)?;
            if !outer.is_empty() {
                path.insert_from_slice(0, outer);
            }
            if path.len() > limits::DEPTH {
                return self.fail(span, format!("a path has at most {} features", limits::DEPTH));
            }
            self.spend(path.len() - 1, span)?;
            if let Some(sign) = sign {
                out.push(Pair { value: self.atoms(&path, &[sign]), path, span });
            } else {
                self.mark(cursor, '=')?;
                self.value(cursor, path, span, out)?;
            }
            cursor.eat(',');
        }
        Ok(())
    }

    fn value(
        &mut self,
        cursor: &mut Cursor<'_>,
        path: Path,
        span: Span,
        out: &mut Vec<Pair>,
    ) -> Parsed<()> {
        while let Some(token) = cursor.next_if(|token| token.kind == Kind::Variable) {
            out.push(Pair { path: path.clone(), value: Value::Variable(token), span });
            if !cursor.eat('=') {
                return Ok(());
            }
        }
        if cursor.eat('[') {
            self.pairs(cursor, &path, out)?;
            return self.mark(cursor, ']');
        }
        let mut atoms: SmallVec<[Token; 4]> = SmallVec::new();
        while atoms.is_empty() || cursor.eat('/') {
            atoms.push(self.atom(cursor)?);
        }
        out.push(Pair { value: self.atoms(&path, &atoms), path, span });
        Ok(())
    }

    fn atom(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Token> {
        cursor.next_if(|token| token.is('+')).map_or_else(|| self.word(cursor, "a value"), Ok)
    }

    fn atoms(&mut self, path: &Path, atoms: &[Token]) -> Value {
        let feature = path[path.len() - 1];
        let mut symbols = SmallVec::<[Symbol; 2]>::new();
        for atom in atoms {
            symbols.push(atom.symbol);
            if let Some(Some(declared)) = self.features.get(&feature)
                && declared.binary_search(&atom.symbol).is_err()
            {
                let (value, feature) = (self.show(atom.symbol), self.show(feature));
                self.error(atom.span, format!("{value} is not a declared value of {feature}"));
            }
        }
        symbols.sort();
        symbols.dedup();
        Value::Atoms(symbols)
    }

    /// The features of `agr.num`. A quoted word is one feature.
    pub(super) fn path(&mut self, token: Token) -> Parsed<Path> {
        let text = self.text(token.symbol);
        // Nearly every path is one declared feature.
        if self.features.contains_key(&token.symbol) && !text.as_bytes().contains(&b'.') {
            return Ok(Path::from_slice(&[token.symbol]));
        }
        if token.kind == Kind::Word && (text.is_empty() || text.split('.').any(str::is_empty)) {
            return self.fail(token.span, "a feature's name is missing here");
        }
        let path: Path = if token.kind == Kind::Word && text.contains('.') {
            let text = text.to_owned();
            text.split('.').map(|feature| self.intern(feature)).collect()
        } else {
            Path::from_slice(&[token.symbol])
        };
        for &symbol in &path {
            if !self.features.is_empty() && !self.features.contains_key(&symbol) {
                _ = self.unknown::<()>("feature", Token { symbol, ..token });
            }
        }
        Ok(path)
    }
}
