//! The canonical form of several feature structures that share variables.

use super::{Value, ValueSets};

/// A full path, down to an atomic value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Feature(pub u16);

/// A set of features.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FeatureSet(Vec<bool>);

impl FeatureSet {
    pub fn contains(&self, feature: Feature) -> bool {
        self.0.get(usize::from(feature.0)) == Some(&true)
    }

    pub fn iter(&self) -> impl Iterator<Item = Feature> {
        (0..self.0.len() as u16).map(Feature).filter(|&feature| self.contains(feature))
    }

    pub fn filter(&self, keep: impl Fn(Feature) -> bool) -> Self {
        self.iter().filter(|&feature| keep(feature)).collect()
    }
}

impl FromIterator<Feature> for FeatureSet {
    fn from_iter<T: IntoIterator<Item = Feature>>(features: T) -> Self {
        let mut members = Vec::new();
        for Feature(index) in features {
            members.resize(members.len().max(usize::from(index) + 1), false);
            members[usize::from(index)] = true;
        }
        Self(members)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    pub port: u16,
    pub feature: Feature,
    /// Numbered from 1 in order of first use; 0 if the value is an atom or stands here alone.
    pub variable: u32,
    pub value: Value,
}

impl std::hash::Hash for Cell {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(
            u64::from(self.variable) << 32 | u64::from(self.port) << 16 | u64::from(self.feature.0),
        );
        self.value.hash(state);
    }
}

/// A stack of ports and, after it, ports that are parked for later. Equivalent stores are equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Store {
    pub(super) stacked: u16,
    pub(super) parked: u16,
    /// Sorted by port and feature. A feature that may be anything has no cell.
    pub(super) cells: Box<[Cell]>,
}

impl Store {
    /// Each cell's port, feature, variable and value.
    pub fn cells(&self) -> impl Iterator<Item = (u16, Feature, u32, Value)> {
        self.cells.iter().map(|cell| (cell.port, cell.feature, cell.variable, cell.value))
    }

    /// How many ports are on the stack.
    pub fn height(&self) -> u16 {
        self.stacked
    }

    /// Whether two ports, each counted from the top of its stack, plainly cannot be unified.
    pub fn clashes(&self, depth: u16, other: &Self, other_depth: u16, sets: &ValueSets) -> bool {
        let (mut own, mut others) = (self.port(depth), other.port(other_depth));
        while let ([a, ..], [b, ..]) = (own, others) {
            if a.feature == b.feature && sets.meet(a.value, b.value).is_none() {
                return true;
            }
            own = &own[usize::from(a.feature <= b.feature)..];
            others = &others[usize::from(b.feature <= a.feature)..];
        }
        false
    }

    fn port(&self, depth: u16) -> &[Cell] {
        let Some(port) = self.stacked.saturating_sub(depth).checked_sub(1) else { return &[] };
        let upto =
            &self.cells[..self.cells.iter().rposition(|it| it.port <= port).map_or(0, |at| at + 1)];
        &upto[upto.iter().rposition(|cell| cell.port < port).map_or(0, |at| at + 1)..]
    }

    /// The features that are certain to have one value on both ports.
    pub fn equal_on(&self, a: u16, b: u16) -> FeatureSet {
        let of = |port: u16| self.cells.iter().filter(move |cell| cell.port == port);
        let same = |x: &Cell, y: &Cell| {
            (x.feature, x.variable, x.value) == (y.feature, y.variable, y.value)
                && (x.variable != 0 || x.value.is_atom())
        };
        of(a).filter(|x| of(b).any(|y| same(x, y))).map(|cell| cell.feature).collect()
    }
}
