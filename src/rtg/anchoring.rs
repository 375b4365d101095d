//! The words that anchor each rule, grouped so that words with the same effect cost one step.

use std::cell::OnceCell;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::{Claims, Listing, MOST_SPELLINGS, Rtg, Spellings, Step, solved};
use crate::features::{Port, Store, Unifier};
use crate::grammar::{Equation, Filler, FrameId, InflectionId, NodeId, NodeKind, Side, TreeId};
use crate::tables::instance::{port, port_count, port_in};
use crate::tables::{Definition, Tables};

/// The words of one entry, inflected.
#[derive(Clone, Debug)]
pub(crate) struct Lexeme<'a> {
    /// For each slot of the frame; empty for an empty anchor.
    pub forms: SmallVec<[&'a str; 2]>,
    pub lemma: &'a str,
    pub entry: Option<usize>,
    pub member: Option<&'a Member>,
}

/// A word of an open class.
#[derive(Debug)]
pub(crate) struct Member {
    /// An index into the lexicon's classes.
    pub class: usize,
    pub definition: Definition,
    /// The definition's features, on the anchor's bottom.
    pub equations: Vec<Equation>,
}

/// What lexemes that do the same to every tree have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Group {
    pub frame: FrameId,
    inflections: SmallVec<[Option<InflectionId>; 2]>,
    features: Vec<Equation>,
    tokens: usize,
    /// The class that the caller put them in.
    sense: usize,
}

/// A tree's features under some of its words.
pub(crate) struct Anchoring {
    pub store: Store,
    /// The tokens of its anchors and fixed words.
    pub tokens: usize,
    /// Indices of groups; none if the tree takes no entry.
    pub groups: Vec<usize>,
    pub claims: Claims,
}

type Claimed = (Option<usize>, Claims);

pub(crate) struct Anchorings<'a> {
    pub rtg: &'a Rtg<'a>,
    pub groups: IndexMap<Group, Vec<Lexeme<'a>>, FxBuildHasher>,
    /// By tree, the groups that select it. Without it, anchors stay open and count as a token each.
    selecting: Option<Vec<Vec<usize>>>,
    /// What a tree takes from a bag under a group or under none, and the sense if that matters.
    /// With this, a tree that has no entry here is not used.
    claims: Option<FxHashMap<(TreeId, Option<usize>), Claimed>>,
    /// By tree. Most trees of a large grammar are never asked for.
    anchored: Vec<OnceCell<Vec<Anchoring>>>,
}

impl<'a> Anchorings<'a> {
    /// The trees without their words.
    pub fn bare(rtg: &'a Rtg<'a>) -> Self {
        let anchored = rtg.signatures.iter().map(|_| OnceCell::new()).collect();
        Self { rtg, groups: IndexMap::default(), selecting: None, claims: None, anchored }
    }

    /// The trees with those listed words and class members to which `sense` gives a class. Words of
    /// different classes are kept apart.
    pub fn new(
        rtg: &'a Rtg<'a>,
        spellings: &Spellings<'a>,
        listings: &[Listing],
        members: &'a [Member],
        mut sense: impl FnMut(&Lexeme) -> Option<usize>,
    ) -> Self {
        let (grammar, mut all) = (rtg.grammar(), Self::bare(rtg));
        let mut add = |frame, inflections, features, lexeme: Lexeme<'a>| {
            let tokens = lexeme.forms.iter().map(|form| form.split_whitespace().count()).sum();
            if let Some(sense) = sense(&lexeme).filter(|_| tokens > 0) {
                let group = Group { frame, inflections, features, tokens, sense };
                all.groups.entry(group).or_default().push(lexeme);
            }
        };
        for listing in listings {
            for spelled in spellings.product(&listing.words, MOST_SPELLINGS) {
                let text = |(&(form, _), &(_, filler))| match filler {
                    Filler::Nothing => "",
                    _ => spellings.text(form),
                };
                let forms = spelled.iter().zip(&listing.words).map(text).collect();
                let inflections = spelled.iter().map(|spelling| spelling.1).collect();
                let (lemma, entry) = (grammar.symbols.text(listing.words[0].0), listing.entry);
                add(
                    listing.frame,
                    inflections,
                    Vec::new(),
                    Lexeme { forms, lemma, entry, member: None },
                );
            }
        }
        for member in members {
            let class = &grammar.lexicon.classes[member.class];
            for frame in spellings.frames_of(class) {
                let lemma = member.definition.text.as_str();
                let lexeme =
                    Lexeme { forms: smallvec![lemma], lemma, entry: None, member: Some(member) };
                add(frame, smallvec![Some(class.inflection)], member.equations.clone(), lexeme);
            }
        }
        all.groups.sort_by(|a, _, b, _| a.frame.cmp(&b.frame));
        let mut selecting = vec![Vec::new(); rtg.signatures.len()];
        for (index, group) in all.groups.keys().enumerate() {
            for tree in &grammar.lexicon.frames[group.frame.0 as usize].trees {
                selecting[tree.0 as usize].push(index);
            }
        }
        Self { selecting: Some(selecting), ..all }
    }

    /// Says what each tree claims with a word of some sense, or with none. It is not used with those
    /// for which `claimed` gives nothing.
    pub fn claim(&mut self, claimed: impl Fn(TreeId, Option<usize>) -> Option<Claimed>) {
        let mut claims = FxHashMap::default();
        for (groups, tree) in self.selecting.iter_mut().flatten().zip((0..).map(TreeId)) {
            let mut note = |group: Option<usize>| {
                let sense = group.and_then(|at| self.groups.get_index(at)).map(|it| it.0.sense);
                claimed(tree, sense).map(|it| claims.insert((tree, group), it)).is_some()
            };
            note(None);
            groups.retain(|&group| note(Some(group)));
        }
        self.claims = Some(claims);
    }

    fn claimed(&self, tree: TreeId, group: Option<usize>) -> Option<Claimed> {
        self.claims
            .as_ref()
            .map_or(Some(Claimed::default()), |all| all.get(&(tree, group)).cloned())
    }

    pub fn group(&self, index: usize) -> &Group {
        self.groups.get_index(index).expect("groups are numbered by this map").0
    }

    /// The groups that select a tree, or `None` if it takes no entry.
    pub fn selecting(&self, tree: TreeId) -> Option<&[usize]> {
        let selecting = self.selecting.as_ref().filter(|_| self.count(tree, NodeKind::Anchor) > 0);
        selecting.map(|selecting| selecting[tree.0 as usize].as_slice())
    }

    /// A lower bound on a tree's own tokens, if any word selects it.
    pub fn fewest_tokens(&self, tree: TreeId) -> Option<usize> {
        let anchors = match self.selecting(tree) {
            Some(groups) => groups.iter().map(|&group| self.group(group).tokens).min()?,
            None => self.claimed(tree, None).map(|_| self.count(tree, NodeKind::Anchor))?,
        };
        Some(anchors + self.count(tree, NodeKind::Word))
    }

    pub fn of(&self, tree: TreeId) -> &[Anchoring] {
        self.anchored[tree.0 as usize].get_or_init(|| match self.selecting(tree) {
            Some(groups) => self.anchor(tree, groups),
            None => {
                let bare = self.rtg.signature(tree).store.clone().zip(self.fewest_tokens(tree));
                Vec::from_iter(bare.map(|(store, tokens)| Anchoring {
                    store,
                    tokens,
                    groups: Vec::new(),
                    claims: self.claimed(tree, None).unwrap_or_default().1,
                }))
            }
        })
    }

    /// The words that a step may have, each with its group.
    pub fn lexemes(&self, step: &Step) -> impl Iterator<Item = (usize, &Lexeme<'a>)> {
        let anchoring = self.rtg.rules[step.rule].tree().map(|tree| &self.of(tree)[step.anchoring]);
        let groups = anchoring.into_iter().flat_map(|anchoring| &anchoring.groups);
        groups.flat_map(|&group| self.groups[group].iter().map(move |lexeme| (group, lexeme)))
    }

    fn anchor(&self, id: TreeId, groups: &[usize]) -> Vec<Anchoring> {
        let (tables, tree) = (self.rtg.tables, self.rtg.tree(id));
        let mut unifier = Unifier::default();
        let mut found: IndexMap<(Store, usize, Claimed), Vec<usize>, FxBuildHasher> =
            IndexMap::default();
        for alike in groups.chunk_by(|&a, &b| self.group(a).frame == self.group(b).frame) {
            let frame = &tables.grammar.lexicon.frames[self.group(alike[0]).frame.0 as usize];
            let Some(nodes) = frame.place(tree) else { continue };
            let port_of = |place: &_| port_in(tree, &nodes, place);
            let Ok(framed) = tables.schema.solve(&frame.equations, port_count(tree), port_of)
            else {
                continue;
            };
            let mut instantiate = |group: &Group| {
                let own = tables.schema.solve(&group.features, 1, |_| Some(0)).ok()?;
                let inflected =
                    (group.inflections.iter().zip(&nodes)).filter_map(|(inflection, node)| {
                        Some((&tables.stores.inflections[(*inflection)?.0 as usize], node))
                    });
                let words = inflected.chain([(&own, &nodes[0])]).map(|(it, &node)| (it, node));
                let mut ports = anchored_ports(tables, &mut unifier, id, &framed, words)?;
                self.rtg.signature(id).project(&mut unifier, &mut ports, tables.sets())
            };
            for &index in alike {
                if let Some(store) = instantiate(self.group(index)) {
                    found
                        .entry((
                            store,
                            self.group(index).tokens,
                            self.claimed(id, Some(index)).unwrap_or_default(),
                        ))
                        .or_default()
                        .push(index);
                }
            }
        }
        let fixed = self.count(id, NodeKind::Word);
        let anchoring = |((store, tokens, (_, claims)), groups)| Anchoring {
            store,
            tokens: fixed + tokens,
            groups,
            claims,
        };
        found.into_iter().map(anchoring).collect()
    }

    fn count(&self, tree: TreeId, kind: NodeKind) -> usize {
        self.rtg.tree(tree).nodes.iter().filter(|node| node.kind == kind).count()
    }
}

/// All of a tree's ports with its frame's features, and with each word's on the bottom of its node.
pub(crate) fn anchored_ports<'a>(
    tables: &Tables,
    unifier: &mut Unifier,
    tree: TreeId,
    framed: &Store,
    words: impl IntoIterator<Item = (&'a Store, NodeId)>,
) -> Option<Vec<Port>> {
    unifier.clear();
    let mut ports = unifier.load(solved(&tables.stores.trees[tree.0 as usize])?).stack.to_vec();
    for (port, other) in ports.iter_mut().zip(unifier.load(framed).stack) {
        *port = unifier.unify(*port, other, tables.sets())?;
    }
    for (store, node) in words {
        let (at, word) = (port(node, Side::Bottom), unifier.load(solved(store)?).stack[0]);
        ports[at] = unifier.unify(ports[at], word, tables.sets())?;
    }
    Some(ports)
}
