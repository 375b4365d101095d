//! Unification: load stores, unify their ports, and save the ports that are still needed.

use smallvec::SmallVec;

use super::store::Cell;
use super::{Feature, FeatureSet, Store, Value, ValueSets};

/// One feature structure inside a [`Unifier`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Port {
    start: u32,
    end: u32,
}

/// The ports of a loaded store.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ports {
    pub stack: SmallVec<[Port; 24]>,
    pub parked: SmallVec<[Port; 4]>,
}

impl Ports {
    pub fn stacked(stack: impl IntoIterator<Item = Port>) -> Self {
        Self { stack: stack.into_iter().collect(), parked: SmallVec::new() }
    }
}

#[derive(Clone, Copy)]
struct Variable {
    parent: u32,
    value: Value,
    /// Scratch for [`Unifier::save`].
    uses: u32,
    number: u32,
}

/// A union-find workspace. A failed unification leaves it unusable until [`Unifier::clear`].
#[derive(Default)]
pub(crate) struct Unifier {
    variables: Vec<Variable>,
    /// A port is a run of these, sorted by feature.
    entries: Vec<(Feature, u32)>,
    shared: Vec<u32>,
    cells: Vec<Cell>,
}

impl Unifier {
    pub fn clear(&mut self) {
        self.variables.clear();
        self.entries.clear();
    }

    pub fn load(&mut self, store: &Store) -> Ports {
        let mut ports = Ports::default();
        let mut cells = store.cells.iter().peekable();
        self.shared.clear();
        for index in 0..store.stacked + store.parked {
            let start = self.entries.len();
            while let Some(cell) = cells.next_if(|cell| cell.port == index) {
                let known =
                    (cell.variable as usize).checked_sub(1).and_then(|at| self.shared.get(at));
                let variable = known.copied().unwrap_or_else(|| {
                    let variable = self.variable(cell.value);
                    if cell.variable != 0 {
                        self.shared.push(variable);
                    }
                    variable
                });
                self.entries.push((cell.feature, variable));
            }
            let port = self.port_from(start);
            if index < store.stacked { ports.stack.push(port) } else { ports.parked.push(port) }
        }
        ports
    }

    pub fn variable(&mut self, value: Value) -> u32 {
        let parent = self.variables.len() as u32;
        self.variables.push(Variable { parent, value, uses: 0, number: 0 });
        parent
    }

    /// A port from features, in ascending order, and their variables.
    pub fn port(&mut self, entries: impl IntoIterator<Item = (Feature, u32)>) -> Port {
        let start = self.entries.len();
        self.entries.extend(entries);
        self.port_from(start)
    }

    #[inline]
    pub fn unify_variables(&mut self, a: u32, b: u32, sets: &ValueSets) -> Option<()> {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            let value =
                sets.meet(self.variables[a as usize].value, self.variables[b as usize].value)?;
            self.variables[a as usize].value = value;
            self.variables[b as usize].parent = a;
        }
        Some(())
    }

    pub fn unify(&mut self, a: Port, b: Port, sets: &ValueSets) -> Option<Port> {
        if a.start == a.end || b.start == b.end {
            return Some(if a.start == a.end { b } else { a });
        }
        let start = self.entries.len();
        let (mut i, mut j) = (a.start as usize, b.start as usize);
        while i < a.end as usize && j < b.end as usize {
            let (x, y) = (self.entries[i], self.entries[j]);
            if x.0 == y.0 {
                self.unify_variables(x.1, y.1, sets)?;
            }
            i += usize::from(x.0 <= y.0);
            j += usize::from(y.0 <= x.0);
            self.entries.push(if x.0 <= y.0 { x } else { y });
        }
        self.entries.extend_from_within(i..a.end as usize);
        self.entries.extend_from_within(j..b.end as usize);
        Some(self.port_from(start))
    }

    /// The part of a port whose features pass a test.
    pub fn filter(&mut self, port: Port, keep: impl Fn(Feature) -> bool) -> Port {
        let start = self.entries.len();
        for index in port.start..port.end {
            let entry = self.entries[index as usize];
            if keep(entry.0) {
                self.entries.push(entry);
            }
        }
        self.port_from(start)
    }

    /// Makes two ports agree on `features` alone.
    pub fn tie(
        &mut self,
        ports: [Port; 2],
        features: &FeatureSet,
        sets: &ValueSets,
    ) -> Option<[Port; 2]> {
        let [a, b] = ports.map(|port| self.filter(port, |feature| features.contains(feature)));
        let common = self.unify(a, b, sets)?;
        Some([self.unify(ports[0], common, sets)?, self.unify(ports[1], common, sets)?])
    }

    pub fn save(&mut self, ports: &Ports) -> Store {
        let all = || ports.stack.iter().chain(&ports.parked);
        for index in all().flat_map(|port| port.start..port.end) {
            let root = self.find(self.entries[index as usize].1);
            self.entries[index as usize].1 = root;
            self.variables[root as usize].uses += 1;
        }
        self.cells.clear();
        let mut numbered = 0;
        for (port, range) in all().enumerate() {
            for &(feature, root) in &self.entries[range.start as usize..range.end as usize] {
                let variable = &mut self.variables[root as usize];
                if variable.number == 0 && variable.uses > 1 && !variable.value.is_atom() {
                    numbered += 1;
                    variable.number = numbered;
                }
                if variable.number != 0 || variable.value != Value::ANY {
                    let (variable, value) = (variable.number, variable.value);
                    self.cells.push(Cell { port: port as u16, feature, variable, value });
                }
            }
        }
        for variable in &mut self.variables {
            (variable.uses, variable.number) = (0, 0);
        }
        let (stacked, parked) = (ports.stack.len() as u16, ports.parked.len() as u16);
        Store { stacked, parked, cells: self.cells.as_slice().into() }
    }

    #[inline]
    fn find(&mut self, mut variable: u32) -> u32 {
        loop {
            let parent = self.variables[variable as usize].parent;
            if parent == variable {
                return variable;
            }
            self.variables[variable as usize].parent = self.variables[parent as usize].parent;
            variable = parent;
        }
    }

    fn port_from(&self, start: usize) -> Port {
        Port { start: start as u32, end: self.entries.len() as u32 }
    }
}
