//! Atomic values and sets of them.

use rustc_hash::FxHashMap;

use crate::ids::{Id, Interner, id_type};

/// Distinct value sets in a grammar, their intersections included.
const MAX_SETS: usize = 4096;
const SET_BIT: u32 = 1 << 31;

/// Any value, one atom, or one of a set of atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Value(u32);

impl Value {
    pub const ANY: Self = Self(0);

    pub fn atom(atom: u32) -> Self {
        Self(atom + 1)
    }

    pub fn is_atom(self) -> bool {
        self != Self::ANY && self.0 & SET_BIT == 0
    }

    fn set(self) -> Option<SetId> {
        (self.0 & SET_BIT != 0).then(|| SetId::new((self.0 & !SET_BIT) as usize))
    }
}

id_type!(SetId);

/// A grammar's value sets, closed under intersection so that parsing never makes a new one.
#[derive(Debug, Default)]
pub(crate) struct ValueSets {
    sets: Interner<SetId, Box<[Value]>>,
    meets: FxHashMap<(SetId, SetId), Value>,
}

impl ValueSets {
    /// The value that stands for any of `atoms`. `None` if there are none or too many sets.
    pub fn add(&mut self, atoms: impl Iterator<Item = u32>) -> Option<Value> {
        let mut done = self.sets.len();
        let value = self.intern(sorted(atoms))?;
        while done < self.sets.len() {
            if self.sets.len() > MAX_SETS {
                return None;
            }
            let new = SetId::new(done);
            for old in (0..done).map(SetId::new) {
                let in_new = |atom: &&Value| self.sets[new].binary_search(atom).is_ok();
                let common = self.sets[old].iter().filter(in_new).copied().collect();
                if let Some(meet) = self.intern(common) {
                    self.meets.insert((old, new), meet);
                }
            }
            done += 1;
        }
        Some(value)
    }

    /// The value of atoms that were [added](Self::add) before.
    pub fn find(&self, atoms: impl Iterator<Item = u32>) -> Option<Value> {
        match *sorted(atoms) {
            [atom] => Some(atom),
            ref atoms => self.sets.find(atoms).map(Self::value),
        }
    }

    /// The atoms of a value; none for any value.
    pub fn atoms(&self, value: Value) -> Vec<u32> {
        let atoms = value.set().map_or(std::slice::from_ref(&value), |set| &self.sets[set]);
        atoms.iter().filter_map(|atom| atom.0.checked_sub(1)).collect()
    }

    /// What both values allow, if anything.
    #[inline]
    pub fn meet(&self, a: Value, b: Value) -> Option<Value> {
        if a == b || b == Value::ANY {
            return Some(a);
        }
        if a == Value::ANY {
            return Some(b);
        }
        match (a.set(), b.set()) {
            (None, None) => None,
            (Some(set), None) => self.sets[set].binary_search(&b).ok().map(|_| b),
            (None, Some(set)) => self.sets[set].binary_search(&a).ok().map(|_| a),
            (Some(a), Some(b)) => self.meets.get(&(a.min(b), a.max(b))).copied(),
        }
    }

    fn intern(&mut self, atoms: Box<[Value]>) -> Option<Value> {
        match *atoms {
            [] => None,
            [atom] => Some(atom),
            _ => Some(Self::value(self.sets.intern(atoms))),
        }
    }

    fn value(set: SetId) -> Value {
        Value(set.index() as u32 | SET_BIT)
    }
}

fn sorted(atoms: impl Iterator<Item = u32>) -> Box<[Value]> {
    let mut atoms: Vec<Value> = atoms.map(Value::atom).collect();
    atoms.sort_unstable();
    atoms.dedup();
    atoms.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intersections_of_intersections_are_known() {
        let mut sets = ValueSets::default();
        let [a, b, c] = [[1, 2, 3, 4], [2, 3, 4, 5], [3, 4, 5, 6]]
            .map(|atoms| sets.add(atoms.into_iter()).unwrap());
        let all = sets.meet(sets.meet(a, b).unwrap(), c);
        assert_eq!(all, sets.find([4, 3].into_iter()));
        assert_eq!(sets.meet(all.unwrap(), Value::atom(3)), Some(Value::atom(3)));
        assert_eq!(sets.meet(all.unwrap(), Value::atom(2)), None);
    }
}
