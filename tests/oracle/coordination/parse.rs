//! Lists every phrase of a string by trying every way to cut it, with no prediction and no packing.

use std::collections::HashMap;
use std::rc::Rc;

use super::grammar::{EMBEDS, Grammar, Leaf, PREPOSITION, START, Tree, WRAPS};
use super::lists::UNPARALLEL;
use super::phrase::{EMBED, Hole, Member, Node, Phrase, Place, Remnant, Slot, Step};
use crate::graph;
use crate::model::{Mode, Name, Role};

/// A string with more phrases than this is given up.
pub const MOST_PHRASES: usize = 1000;
/// So is every new string, once a grammar's strings have this many.
const ALL_PHRASES: usize = 100_000;

pub type Phrases<'a> = Rc<[Phrase<'a>]>;

pub struct BruteForce<'a> {
    pub grammar: &'a Grammar,
    known: HashMap<Vec<Name>, Option<Phrases<'a>>>,
    held: usize,
}

impl<'a> BruteForce<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, known: HashMap::new(), held: 0 }
    }

    /// The readings of a string as a sentence, unless it was given up.
    pub fn readings(&mut self, words: &[Name]) -> Option<Vec<Phrase<'a>>> {
        let is_sentence =
            |phrase: &&Phrase| phrase.fills(Leaf::Site(START, None)) && phrase.open.is_empty();
        Some(self.phrases(words)?.iter().filter(is_sentence).cloned().collect())
    }

    pub fn phrases(&mut self, words: &[Name]) -> Option<Phrases<'a>> {
        if !self.known.contains_key(words) {
            (self.held < ALL_PHRASES).then_some(())?;
            let found = self.find(words);
            self.held += found.as_ref().map_or(0, |found| found.len());
            self.known.insert(words.to_vec(), found);
        }
        self.known[words].clone()
    }

    fn find(&mut self, words: &[Name]) -> Option<Phrases<'a>> {
        let trees = self.grammar.trees.iter().chain(&self.grammar.grounded);
        let anchored = trees.filter(|tree| tree.word.as_slice() == words);
        let mut found: Vec<Phrase> = anchored.map(anchor).collect();
        if words.is_empty() {
            return Some(found.into());
        }
        for cut in 1..words.len() {
            let (firsts, seconds) = (self.phrases(&words[..cut])?, self.phrases(&words[cut..])?);
            for (hosts, trees, before) in [(&firsts, &seconds, false), (&seconds, &firsts, true)] {
                for tree in trees.iter().filter(|tree| tree.is_whole_tree()) {
                    found.extend(hosts.iter().filter_map(|host| self.attach(host, tree, before)));
                }
            }
            (found.len() < MOST_PHRASES).then_some(())?;
        }
        self.wrappings(words, &mut found)?;
        self.coordinations(words, &mut found)?;

        // What adds no word.
        let (empties, mut next) = (self.phrases(&[])?, 0);
        while let Some(phrase) = found.get(next) {
            let mut more: Vec<_> = skip(phrase).into_iter().chain(self.rise(phrase)).collect();
            more.extend(self.leave_modifier(phrase));
            for (empty, before) in empties.iter().flat_map(|it| [(it, false), (it, true)]) {
                more.extend(self.attach(phrase, empty, before));
                more.extend(self.attach(empty, phrase, before));
            }
            found.extend(more);
            (found.len() < MOST_PHRASES).then_some(())?;
            next += 1;
        }
        Some(found.into())
    }

    /// Adds the phrases around which the tree of the last word adjoins.
    fn wrappings(&mut self, words: &[Name], found: &mut Vec<Phrase<'a>>) -> Option<()> {
        let last = words.len() - 1;
        for cut in (1..last).filter(|_| words[last] == WRAPS) {
            let trees = self.phrases(&[&words[..cut], &[WRAPS]].concat())?;
            let hosts = self.phrases(&words[cut..last])?;
            for tree in trees.iter().filter(|it| it.is_whole_tree() && it.lead().tree.wraps()) {
                for host in hosts.iter().filter(|it| it.open.is_empty()) {
                    // It adjoins as if on the left, and then its anchor moves to the end.
                    let Some(mut next) = self.stack(host, tree, true) else { continue };
                    for token in next.nodes.iter_mut().flat_map(|node| &mut node.tokens) {
                        *token =
                            if *token == cut { last } else { *token - usize::from(*token > cut) };
                    }
                    let step = next.steps.last_mut()?;
                    (step.on_left, step.wraps) = (false, true);
                    found.push(next);
                }
            }
        }
        Some(())
    }

    /// Whether conjuncts can be joined here.
    pub fn is_node(&self, member: Member) -> bool {
        self.grammar.groups(member.tree, member.depth, member.outside)
    }

    /// Substitutes or adjoins a tree that stands next to a phrase. Only a stranded word or a
    /// raising tree on the right may bring something open with it, and nothing follows what is open.
    fn attach(&self, host: &Phrase<'a>, tree: &Phrase<'a>, before: bool) -> Option<Phrase<'a>> {
        let is_stranded = !before
            && tree.width == 1
            && tree.lead().tree.spine.iter().any(|node| node.category == PREPOSITION);
        let raises = !before
            && tree.open.len() == 1
            && tree.open_modifier().is_none()
            && self.grammar.raising.contains(&tree.lead().tree.category());
        let fits = tree.is_whole_tree()
            && !tree.lead().tree.wraps()
            && (tree.open.is_empty() || is_stranded || raises)
            && (before || host.open.is_empty());
        match tree.lead().tree.role {
            _ if !fits => None,
            None if before => self.substitute_left(host, tree),
            None => self.substitute_right(host, tree),
            Some(Role::Intersective) if !before && !host.todo.is_empty() => {
                self.share_modifier(host, tree)
            }
            Some(role) => self.adjoin(host, tree, role).filter(|_| tree.foot == Some(before)),
        }
    }

    /// Leaves a modifier on the right of a node to be shared by conjuncts above it.
    fn leave_modifier(&self, phrase: &Phrase<'a>) -> Option<Phrase<'a>> {
        let lead = phrase.lead();
        let may = self.grammar.shared_modifiers.contains(&lead.category())
            && self.grammar.mode != Mode::Standard
            && lead.is_adjoinable()
            && lead.depth > 0
            && phrase.foot.is_none()
            && phrase.todo.is_empty()
            && phrase.open.is_empty();
        let places = phrase.members.iter().map(|member| member.place("adjoin", None)).collect();
        let open = vec![Hole { leaf: Leaf::Modifier(lead.category()), places }];
        may.then(|| Phrase { open, score: phrase.score - UNPARALLEL, ..phrase.clone() })
    }

    fn share_modifier(&self, host: &Phrase<'a>, tree: &Phrase<'a>) -> Option<Phrase<'a>> {
        let (hole, category) = (&host.todo[0], tree.lead().category());
        (hole.leaf == Leaf::Modifier(category) && tree.foot == Some(false) && tree.open.is_empty())
            .then_some(())?;
        let mut next =
            self.grow(host, tree, hole.places.clone(), Remnant::Modifier(category, false), false);
        next.todo.remove(0);
        next.steps.last_mut()?.slot = None;
        next.uses.push("raised modifier");
        Some(next)
    }

    fn substitute_right(&self, host: &Phrase<'a>, tree: &Phrase<'a>) -> Option<Phrase<'a>> {
        let hole = host.todo.first().filter(|hole| tree.fills(hole.leaf))?;
        (!host.is_grounded || tree.lead().is_adjoinable()).then_some(())?;
        let mut next =
            self.grow(host, tree, hole.places.clone(), Remnant::Filler(hole.leaf), false);
        next.todo.remove(0);
        Some(next)
    }

    fn substitute_left(&self, host: &Phrase<'a>, tree: &Phrase<'a>) -> Option<Phrase<'a>> {
        let lead = host.lead();
        let leaf = lead.tree.spine[lead.depth].lefts[lead.outside.checked_sub(1)?];
        (host.todo.is_empty() && tree.fills(leaf)).then_some(())?;
        let hole = host.hole(|member| {
            (member.tree.spine[member.depth].lefts[member.outside - 1], member.outside - 1)
        });
        let hole = hole.filter(|hole| tree.fills(hole.leaf))?;
        let mut next = self.grow(host, tree, hole.places, Remnant::Filler(hole.leaf), true);
        next.members.iter_mut().for_each(|member| member.outside -= 1);
        Some(next)
    }

    /// Puts a tree on the stack of a phrase that has all of its node.
    fn stack(&self, host: &Phrase<'a>, tree: &Phrase<'a>, before: bool) -> Option<Phrase<'a>> {
        let (lead, own) = (host.lead(), tree.lead().tree);
        let takes_it = lead.is_adjoinable()
            && host.todo.is_empty()
            && lead.category() == tree.lead().category();
        takes_it.then_some(())?;
        let places = self.places(host, own, before)?;
        let mut next =
            self.grow(host, tree, places, Remnant::Modifier(lead.category(), before), before);
        next.stack.push((own, tree.roots(host.nodes.len())));
        if own.role == Some(Role::Predicative) {
            let inner = tree.steps.iter().map(|it| it.moved(host.nodes.len(), host.edges.len()));
            next.steps.last_mut()?.inner = inner.collect();
        }
        Some(next)
    }

    /// Adjoins a tree whose words are all on one side.
    fn adjoin(&self, host: &Phrase<'a>, tree: &Phrase<'a>, role: Role) -> Option<Phrase<'a>> {
        let (lead, before, own) = (host.lead(), tree.foot?, tree.lead().tree);
        let mut next = self.stack(host, tree, before)?;
        let is_host = before
            && role != Role::Intersective
            && host.width > 0
            && host.foot.is_none()
            && host.open.is_empty();
        if is_host && self.grammar.under.contains(&lead.category()) {
            let remnant = Remnant::Host(lead, own, host.nodes.len() + tree.top);
            let slot = Slot {
                remnant,
                places: Vec::new(),
                edges: 0..host.edges.len(),
                roots: host.roots(0),
            };
            let step = Step { on_left: true, slot: Some(slot), ..Step::default() };
            next.steps.insert(host.steps.len(), step);
        }
        next.uses.extend(
            own.is_later
                .filter(|later| host.stack.iter().any(|it| it.0.is_later == Some(!later)))
                .map(|_| "precedence"),
        );
        if role == Role::Intersective
            && self.grammar.mode != Mode::Standard
            && !host.stack.is_empty()
        {
            next.uses.push("modifiers side by side");
        }
        Some(next)
    }

    /// Where a tree on top of a host's stack is attached, unless it would be out of order.
    pub fn places(&self, host: &Phrase, tree: &Tree, before: bool) -> Option<Vec<Place>> {
        if tree.is_later == Some(before)
            && host.stack.iter().any(|it| it.0.is_later == Some(!before))
        {
            return None;
        }
        let roles: Vec<Role> =
            host.stack.iter().map(|it| it.0).chain([tree]).filter_map(|it| it.role).collect();
        let below = match self.grammar.mode {
            Mode::Standard => host.stack.len().checked_sub(1),
            Mode::Extended => {
                host.stack.iter().rposition(|it| it.0.role == Some(Role::Predicative))
            }
            Mode::Mixed => graph::mixed_hosts(&roles, &[], &[])[0][host.stack.len()],
        };
        Some(match below {
            Some(below) => host.stack[below].1.iter().map(|&it| (it, "adjoin 0".into())).collect(),
            None => host.members.iter().map(|member| member.place("adjoin", None)).collect(),
        })
    }

    /// The host with a tree attached at some places.
    fn grow(
        &self,
        host: &Phrase<'a>,
        tree: &Phrase<'a>,
        places: Vec<Place>,
        remnant: Remnant<'a>,
        on_left: bool,
    ) -> Phrase<'a> {
        let mut next =
            Phrase { width: host.width + tree.width, lower: None, list: None, ..host.clone() };
        next.shift(if on_left { tree.width } else { 0 });
        let moved = next.absorb(tree, if on_left { 0 } else { host.width });
        for place in &places {
            if *place.1 != *EMBED {
                next.edges.push((place.clone(), moved + tree.top));
                continue;
            }
            let own = self.grammar.trees.iter().find(|it| it.word == Some(EMBEDS));
            let clause = own.and_then(|own| self.places(tree, own, true)).into_iter().flatten();
            next.edges.extend(clause.map(|(node, how)| ((node + moved, how), place.0)));
            next.uses.push("conjunct that embeds");
        }
        next.open.extend(tree.open.iter().map(|hole| hole.moved(moved)));
        next.raised |= !tree.open.is_empty();
        let (fills, is_shared) = (matches!(remnant, Remnant::Filler(_)), places.len() > 1);
        let uses = [
            ("stranding", !tree.open.is_empty() && tree.width == 1),
            ("raising out of a phrase", !tree.open.is_empty() && tree.width > 1),
            ("shared argument", is_shared && fills),
            ("shared empty tree", is_shared && tree.width == 0),
            ("shared modifier", is_shared && !fills),
            ("shared foot", !fills && tree.members.len() > 1),
        ];
        next.uses.extend(uses.iter().filter(|it| it.1).map(|it| it.0));
        let may_be_replaced =
            tree.width > 0 && tree.lead().tree.role.is_none_or(|it| it == Role::Intersective);
        let edges = host.edges.len()..next.edges.len();
        let slot =
            may_be_replaced.then(|| Slot { remnant, places, edges, roots: tree.roots(moved) });
        next.steps.push(Step {
            on_left,
            below: self.category_of(host),
            fills,
            strands: !tree.open.is_empty(),
            slot,
            ..Step::default()
        });
        next
    }

    fn category_of(&self, phrase: &Phrase) -> Option<Name> {
        self.is_node(phrase.lead()).then(|| phrase.lead().category())
    }

    /// Passes a foot on the left or, if the node has no more leaves there, goes up to its parent.
    fn rise(&self, phrase: &Phrase<'a>) -> Option<Phrase<'a>> {
        let lead = phrase.lead();
        let waits_for_site =
            lead.outside > 0 && lead.tree.spine[lead.depth].lefts[lead.outside - 1] != Leaf::Foot;
        if lead.is_whole() || !phrase.todo.is_empty() || waits_for_site {
            return None;
        }
        let lower = if self.is_node(lead) { Some(lead) } else { phrase.lower };
        let mut next = Phrase { lower, list: None, stack: Vec::new(), ..phrase.clone() };
        let below = self.category_of(phrase);
        next.steps.push(Step { on_left: true, below, ..Step::default() });
        if lead.outside > 0 {
            next.members.iter_mut().for_each(|member| member.outside -= 1);
            return Some(Phrase { foot: Some(false), ..next });
        }
        for member in &mut next.members {
            member.depth -= 1;
            member.outside = member.tree.spine[member.depth].lefts.len();
        }
        for index in 0..lead.tree.spine[lead.depth - 1].rights.len() {
            next.todo.push(next.hole(|member| {
                (member.tree.spine[member.depth].rights[index], member.outside + 1 + index)
            })?);
        }
        Some(next)
    }
}

fn anchor(tree: &Tree) -> Phrase<'_> {
    let width = usize::from(tree.word.is_some());
    Phrase {
        width,
        nodes: vec![Node { tree: &tree.name, tokens: vec![0; width], gapped: false }],
        members: vec![Member { node: 0, tree, depth: tree.spine.len() - 1, outside: 0 }],
        value: tree.value,
        is_grounded: tree.is_grounded,
        score: tree.weight.ln(),
        uses: tree.word.map_or(vec!["empty tree"], |_| Vec::new()),
        ..Phrase::default()
    }
}

/// Passes a final foot, or leaves a site to be shared, and with it all that follows.
fn skip<'a>(phrase: &Phrase<'a>) -> Option<Phrase<'a>> {
    let (hole, mut next) = (phrase.todo.first()?, phrase.clone());
    match hole.leaf {
        Leaf::Foot if phrase.open.is_empty() => next.foot = Some(true),
        Leaf::Foot => return None,
        Leaf::Site(..) | Leaf::Modifier(_) => next.open.push(hole.clone()),
    }
    next.todo.remove(0);
    Some(next)
}
