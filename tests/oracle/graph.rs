//! Derivation graphs: where each tree of a stack attaches in each mode, and a spelling by which
//! the oracle's graphs and the parser's are compared.

use crate::derive::{Derived, Place};
use crate::model::{Anchored, Constraint, Kind, Mode, Role, Tree};

/// Edges with the same parent and address are innermost first.
#[derive(Clone, Default)]
pub struct Graph {
    pub labels: Vec<String>,
    /// Parent, operation and address, child.
    pub edges: Vec<(usize, String, usize)>,
    /// The predicative trees that modifiers reach past, which lowers a derivation's score.
    pub passed: usize,
}

pub fn label(tree: &str, lemma: Option<&str>, tokens: &[usize], fixed: &[usize]) -> String {
    format!("{tree}/{}{tokens:?}{fixed:?}", lemma.unwrap_or_default())
}

impl Graph {
    /// The same text for equal graphs, however their nodes are numbered.
    pub fn spell(&self) -> String {
        let roots = (0..self.labels.len()).filter(|&node| self.edges.iter().all(|e| e.2 != node));
        let mut spelled: Vec<String> = roots.map(|root| self.spell_from(root)).collect();
        spelled.sort();
        spelled.concat()
    }

    fn spell_from(&self, node: usize) -> String {
        let mut edges: Vec<_> = self.edges.iter().filter(|edge| edge.0 == node).collect();
        edges.sort_by_key(|edge| &edge.1);
        let spell =
            |(_, how, child): &&(_, String, _)| format!(" {how}:{}", self.spell_from(*child));
        format!("({}{})", self.labels[node], edges.iter().map(spell).collect::<String>())
    }
}

/// The graphs of a derivation. Only `mixed` can give several.
pub fn graphs(derived: &Derived, mode: Mode) -> Vec<Graph> {
    let tree = |user: usize| derived.uses[user].anchored.tree;
    let labels = (derived.uses.iter())
        .map(|one| label(&one.anchored.tree.name, one.anchored.lemma, &one.tokens, &one.fixed))
        .collect();
    let mut graphs = vec![Graph { labels, ..Graph::default() }];
    for (user, one) in derived.uses.iter().enumerate() {
        for (node, stack) in one.attached.iter().enumerate() {
            let operation =
                if tree(user).nodes[node].kind == Kind::Site { "subst" } else { "adjoin" };
            let attach = |mut graph: Graph, hosts: &[Host]| {
                for (&child, host) in stack.iter().zip(hosts) {
                    let (parent, node): Place =
                        host.map_or((user, node), |below| (stack[below], 0));
                    let how = format!("{operation} {}", tree(parent).address(node));
                    graph.edges.push((parent, how, child));
                }
                let roles: Vec<Role> = stack
                    .iter()
                    .filter(|_| mode == Mode::Mixed && operation == "adjoin")
                    .map(|&child| tree(child).role())
                    .collect();
                graph.passed += passed(&roles, hosts);
                graph
            };
            let mut choices =
                hosts(&stack.iter().map(|&child| tree(child)).collect::<Vec<_>>(), mode);
            if mode == Mode::Mixed && operation == "adjoin" {
                let stack: Vec<_> = stack.iter().map(|&it| derived.uses[it].anchored).collect();
                choices.retain(|hosts| obeys(&tree(user).nodes[node].constraint, &stack, hosts));
            }
            graphs = (graphs.iter())
                .flat_map(|graph| choices.iter().map(|hosts| attach(graph.clone(), hosts)))
                .collect();
        }
    }
    graphs
}

/// The site, or the root of the stack's tree of this index.
type Host = Option<usize>;

/// Each way to give the trees of a stack their hosts.
fn hosts(stack: &[&Tree], mode: Mode) -> Vec<Vec<Host>> {
    let levels = 0..stack.len();
    match mode {
        Mode::Standard => vec![levels.map(|level| level.checked_sub(1)).collect()],
        Mode::Extended => {
            vec![levels.map(|level| (0..level).rfind(|&i| stack[i].becomes_host())).collect()]
        }
        Mode::Mixed => mixed_hosts(&stack.iter().map(|t| t.role()).collect::<Vec<_>>(), &[], &[]),
    }
}

/// Whether a site admits the modifiers that attach to it, up to a tree with a constraint of its own.
fn obeys(site: &Constraint, stack: &[&Anchored], hosts: &[Host]) -> bool {
    let is_free = |tree: &&Anchored| tree.tree.nodes[0].constraint == Constraint::default();
    (0..stack.len()).all(|level| {
        let tree = stack[level];
        hosts[level].is_some()
            || tree.tree.role() != Role::Intersective
            || !stack[..level].iter().all(is_free)
            || site.admits(tree.tree.category(), tree)
    })
}

fn passed(roles: &[Role], hosts: &[Host]) -> usize {
    // A predicative tree is passed once some later modifier attaches below it.
    let is_passed = |tree: usize| {
        (tree..roles.len())
            .any(|later| roles[later] == Role::Intersective && hosts[later] < Some(tree))
    };
    (0..roles.len()).filter(|&tree| roles[tree] == Role::Predicative && is_passed(tree)).count()
}

/// Continues `chosen`, given the predicative trees that are still `open`.
pub fn mixed_hosts(roles: &[Role], chosen: &[Host], open: &[usize]) -> Vec<Vec<Host>> {
    let level = chosen.len();
    let go_on = |host: Host, open: &[usize]| mixed_hosts(roles, &[chosen, &[host]].concat(), open);
    match roles.get(level) {
        None => vec![chosen.to_vec()],
        Some(Role::Intersective) => (0..=open.len())
            .flat_map(|kept| go_on(open[..kept].last().copied(), &open[..kept]))
            .collect(),
        Some(&role) => {
            let beside = chosen.last().copied().flatten();
            let taken = (0..level).any(|i| chosen[i] == beside && roles[i] != Role::Intersective);
            let mut open = open.to_vec();
            open.extend((role == Role::Predicative).then_some(level));
            go_on(if taken { Some(level - 1) } else { beside }, &open)
        }
    }
}

#[test]
fn mixed_stacks_attach_as_defined() {
    use Role::{Intersective as I, Predicative as P, Scopal as S};
    let hosts = |roles: &[Role]| mixed_hosts(roles, &[], &[]);
    assert_eq!(hosts(&[I, I, S]), [[None, None, None]]);
    assert_eq!(hosts(&[S, S, I]), [[None, Some(0), None]]);
    assert_eq!(hosts(&[S, I, S]), [[None, None, Some(1)]]);
    assert_eq!(
        hosts(&[P, I, I]),
        [[None, None, None], [None, Some(0), None], [None, Some(0), Some(0)]]
    );
}
