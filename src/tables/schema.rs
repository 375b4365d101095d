//! Flattens nested feature paths, and turns equations into stores.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::features::{Feature, FeatureSet, Ports, Store, Unifier, Value, ValueSets};
use crate::grammar::{Diagnostic, Equation, Grammar, Path, Place, Span, Symbol, Term};

const MAX_DEPTH: usize = 8;
const MAX_PATHS: usize = 4096;

/// The engine's own features, by which a co-anchor's node names the word it needs. They hold with
/// features off too.
pub(crate) const LEMMA: Feature = Feature(0);
pub(crate) const FORM: Feature = Feature(1);
pub(crate) const PART_OF_SPEECH: Feature = Feature(2);
const FIRST_FEATURE: u16 = 3;

#[derive(Default)]
pub(crate) struct Schema {
    /// The features at or under each path. Paths that an equation links have matching lists.
    below: FxHashMap<Path, Vec<Feature>>,
    pub sets: ValueSets,
}

impl Schema {
    pub fn new(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> Self {
        let mut schema = Self::default();
        let mut fault =
            |span: Span, message: String| errors.push(grammar.sources.diagnose(span, message));
        let mut paths = FxHashSet::default();
        let mut atomic = FxHashMap::default();
        let mut links = FxHashMap::default();
        for Equation { place, term, span } in equations(grammar) {
            paths.insert(&place.path);
            match term {
                Term::Place(other) if other.path != place.path => {
                    paths.insert(&other.path);
                    links.entry((&place.path, &other.path)).or_insert(*span);
                }
                Term::Place(_) => {}
                Term::Values(atoms) => {
                    atomic.entry(&place.path).or_insert(*span);
                    if atoms.len() != 1
                        && schema.sets.add(atoms.iter().map(|atom| atom.0)).is_none()
                    {
                        fault(
                            *span,
                            "this value set is empty, or the grammar has over 4096 distinct sets"
                                .into(),
                        );
                        return Self::default();
                    }
                }
            }
        }
        let mut links: Vec<_> = links.into_iter().collect();
        links.sort_by_key(|link| link.0);
        let mut paths: BTreeSet<Path> = paths.into_iter().cloned().collect();
        if let Err(span) = close(&mut paths, &links) {
            let limits = format!("over {MAX_DEPTH} deep or number over {MAX_PATHS}");
            fault(
                span,
                format!("this makes a structure contain itself, or feature paths nest {limits}"),
            );
            return Self::default();
        }
        let mut leaves = 0;
        for path in &paths {
            let inner = extensions(&paths, path).find(|longer| longer.len() > path.len());
            match (inner, atomic.get(path)) {
                (Some(inner), Some(&span)) => {
                    let [path, inner] = [path, inner].map(|path| spell(grammar, path));
                    fault(
                        span,
                        format!(
                            "`{path}` has an atomic value here, but is a structure in `{inner}`"
                        ),
                    );
                }
                (None, _) if !path.is_empty() => {
                    for length in 0..=path.len() {
                        let features = schema.below.entry(path[..length].into()).or_default();
                        features.push(Feature(FIRST_FEATURE + leaves));
                    }
                    leaves += 1;
                }
                _ => {}
            }
        }
        schema
    }

    pub fn features<'a>(&self, paths: impl IntoIterator<Item = &'a Path>) -> FeatureSet {
        paths.into_iter().flat_map(|path| self.under(path)).copied().collect()
    }

    pub fn has(&self, path: &Path) -> bool {
        self.below.contains_key(path)
    }

    pub fn paths(&self) -> impl Iterator<Item = (&Path, &[Feature])> {
        self.below.iter().map(|(path, features)| (path, features.as_slice()))
    }

    pub fn all_features(&self) -> FeatureSet {
        self.features([&Path::new()])
    }

    /// The store of `ports` ports that satisfies the equations, or the one that makes it clash.
    /// An equation with a place that has no port is skipped.
    pub fn solve<'a>(
        &self,
        equations: &'a [Equation],
        ports: usize,
        port_of: impl Fn(&Place) -> Option<usize>,
    ) -> Result<Store, &'a Equation> {
        let mut unifier = Unifier::default();
        let mut cells: Vec<SmallVec<[(Feature, u32); 12]>> = Vec::new();
        cells.resize_with(ports, SmallVec::new);
        let mut variable = |unifier: &mut Unifier, port: usize, feature: Feature| {
            let at =
                cells[port].binary_search_by_key(&feature, |cell| cell.0).unwrap_or_else(|at| {
                    cells[port].insert(at, (feature, unifier.variable(Value::ANY)));
                    at
                });
            cells[port][at].1
        };
        for equation in equations {
            let Some(port) = port_of(&equation.place) else { continue };
            for (index, &feature) in self.under(&equation.place.path).iter().enumerate() {
                let other = match &equation.term {
                    Term::Values(atoms) => unifier.variable(self.value(atoms)),
                    Term::Place(place) => {
                        match port_of(place).zip(self.under(&place.path).get(index)) {
                            Some((port, &feature)) => variable(&mut unifier, port, feature),
                            None => break,
                        }
                    }
                };
                let own = variable(&mut unifier, port, feature);
                unifier.unify_variables(own, other, &self.sets).ok_or(equation)?;
            }
        }
        let ports =
            Ports::stacked(cells.iter().map(|entries| unifier.port(entries.iter().copied())));
        Ok(unifier.save(&ports))
    }

    fn value(&self, atoms: &[Symbol]) -> Value {
        match atoms {
            [atom] => Value::atom(atom.0),
            _ => self.sets.find(atoms.iter().map(|atom| atom.0)).unwrap_or(Value::ANY),
        }
    }

    fn under(&self, path: &Path) -> &[Feature] {
        self.below.get(path).map_or(&[], Vec::as_slice)
    }
}

/// Says which equation of a set cannot hold.
pub(super) fn clash(grammar: &Grammar, equation: &Equation, owner: &str) -> Diagnostic {
    let path = spell(grammar, &equation.place.path);
    grammar.sources.diagnose(
        equation.span,
        format!("`{path}` here clashes with the other features of {owner}"),
    )
}

fn equations(grammar: &Grammar) -> impl Iterator<Item = &Equation> {
    (grammar.trees.iter().flat_map(|tree| &tree.equations))
        .chain(grammar.lexicon.frames.iter().flat_map(|frame| &frame.equations))
        .chain(grammar.lexicon.inflections.iter().flatten())
        .chain(grammar.coordination.rules.iter().flat_map(|rule| &rule.equations))
        .chain(&grammar.start_features)
}

fn extensions<'a>(paths: &'a BTreeSet<Path>, prefix: &'a Path) -> impl Iterator<Item = &'a Path> {
    paths.range(prefix.clone()..).take_while(|path| path.starts_with(prefix))
}

/// Gives linked paths the same parts.
fn close(paths: &mut BTreeSet<Path>, links: &[((&Path, &Path), Span)]) -> Result<(), Span> {
    loop {
        let known = paths.len();
        for &((a, b), span) in links {
            for (from, to) in [(a, b), (b, a)] {
                let moved = |path: &Path| to.iter().chain(&path[from.len()..]).copied().collect();
                let new: Vec<Path> = extensions(paths, from).map(moved).collect();
                if new.iter().any(|path| path.len() > MAX_DEPTH) || paths.len() > MAX_PATHS {
                    return Err(span);
                }
                paths.extend(new);
            }
        }
        if paths.len() == known {
            return if known > MAX_PATHS { Err(Span::default()) } else { Ok(()) };
        }
    }
}

fn spell(grammar: &Grammar, path: &Path) -> String {
    path.iter().map(|&name| grammar.symbols.text(name)).collect::<Vec<_>>().join(".")
}
