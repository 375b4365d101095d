//! What each move is scored by.
//!
//! A word's moves see the words so far. They also see the next word once it has come, which is how
//! it re-ranks them. Trained models depend on every template here: a change needs a new version of
//! the file format.

use super::Model;
use super::stack::{NONE, Node, Stacks, State, UNSET};
use super::weights::{key, mix};
use super::word::Word;

/// Sets of relations: a conjunction or a mark; a conjunct; and those that parallel phrases both have.
const LINKS: u16 = 1 << 10 | 1 << 13;
const CONJUNCT: u16 = 1 << 11;
const OWN: u16 = 0x38f;

/// The hashes of a move's features.
pub(crate) struct Features {
    /// Those with one weight.
    pub plain: Vec<u64>,
    /// Those with a weight for each tree, or with one for any relation and then one for each.
    pub runs: Vec<u64>,
}

impl Features {
    pub fn new() -> Self {
        Self { plain: Vec::with_capacity(64), runs: Vec::with_capacity(40) }
    }

    pub fn clear(&mut self) {
        self.plain.clear();
        self.runs.clear();
    }
}

/// The words up to the one whose moves are scored, and the one after.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub model: &'a Model,
    pub words: &'a [Word],
    pub next: &'a Word,
}

impl Context<'_> {
    #[inline]
    pub fn word(&self, token: u32) -> &Word {
        self.words.get(token as usize).unwrap_or(&Word::START)
    }

    #[inline]
    pub fn form(&self, token: u32) -> u64 {
        self.word(token).form
    }

    #[inline]
    pub fn part(&self, tree: u8) -> u64 {
        self.model.trees.get(usize::from(tree)).map_or(0, |tree| tree.part)
    }

    /// For the last word's tree: the words around it.
    pub fn spelling(&self, out: &mut Features) {
        let token = self.words.len() as u32 - 1;
        let [word, before, earlier] = [0, 1, 2].map(|back| self.word(token.wrapping_sub(back)));
        let (next, case) = (self.next, mix(word.is_cased.into(), (token == 0).into()));
        out.runs.extend([
            key!(1; word.form),
            key!(2; word.class),
            key!(3; word.shape, case),
            key!(4; word.suffixes[0]),
            key!(5; word.suffixes[1]),
            key!(6; word.suffixes[2]),
            key!(7; word.suffixes[3]),
            key!(8; word.prefixes[0]),
            key!(9; word.prefixes[1]),
            key!(10; before.form),
            key!(11; earlier.form),
            key!(12; next.form),
            key!(13; next.class),
            key!(14; next.suffixes[1]),
            key!(15; before.shape, word.shape, next.shape),
            key!(16; word.class, next.class),
            key!(17; word.form, next.form),
            key!(18; before.form, word.form),
            key!(19; word.class, word.shape, case),
            key!(20; word.all_categories),
            key!(21; next.categories[0]),
            key!(22; word.form, word.shape),
            key!(23; word.looks, word.is_cased),
        ]);
        let categories = word.categories.iter().take_while(|&&category| category != 0);
        out.runs.extend(categories.map(|&category| key!(24; category, word.is_rare)));
    }

    /// For the last word's tree: the stack before it.
    pub fn anchor(&self, stacks: &Stacks, state: &State, out: &mut Features) {
        let (word, root) = (self.word(state.len), stacks.root(state.top));
        let (top, [last, before]) = (stacks.node(state.top), state.trees);
        out.runs.extend([
            key!(30; last),
            key!(31; last, before),
            key!(32; last, word.form),
            key!(33; last, word.class),
            key!(34; last, self.next.class),
            key!(35; last, top.relation, root.tree),
            key!(36; root.tree, root.left, stacks.root(root.below).tree),
            key!(37; self.form(root.token), word.class),
        ]);
    }

    /// For an arc: its two words, which many stacks have in common. It may only look at the
    /// tokens, trees and markers of the nodes.
    pub fn pair(&self, head: &Node, dependent: &Node, out: &mut Features) {
        let (h, d) = (self.word(head.token), self.word(dependent.token));
        let side = head.token < dependent.token;
        let [ht, dt] = [head.tree, dependent.tree].map(|tree| mix(side.into(), tree.into()));
        let [hp, dp] = [head.tree, dependent.tree].map(|tree| mix(side.into(), self.part(tree)));
        let (marker, own) = (self.form(dependent.marker), self.form(head.marker));
        let far = distance(head.token.abs_diff(dependent.token));
        let marks = h.marks.abs_diff(d.marks).min(3);
        let around = |token: u32, by: i32| match token.wrapping_add_signed(by) {
            token if token as usize == self.words.len() => self.next,
            token => self.word(token),
        };
        let [hb, ha] = [-1, 1].map(|by| around(head.token, by));
        let [db, da] = [-1, 1].map(|by| around(dependent.token, by));
        let next = self.next;
        out.runs.extend([
            key!(40; ht, dt),
            key!(41; h.form, hp),
            key!(42; d.form, dp),
            key!(43; h.form, dp),
            key!(44; d.form, hp),
            key!(45; hp, dp, far),
            key!(46; hp, dp, marker),
            key!(47; h.form, marker, side),
            key!(48; d.form, marker, side),
            key!(49; h.form, d.form, side),
            key!(50; dp, next.class),
            key!(51; hp, dp, h.shape, d.shape),
            key!(52; dt, marks, far.min(3)),
            key!(53; dp, da.form),
            key!(54; dp, db.form),
            key!(55; h.class, d.class, side),
            key!(56; hp, dp, h.suffixes[1] == d.suffixes[1], marker == own, h.form == d.form),
        ]);
        out.plain.extend([
            key!(60; h.form, ht, dt),
            key!(61; d.form, ht, dt),
            key!(62; h.form, marker, d.form, side),
            key!(63; hp, marker, d.form),
            key!(64; h.form, marker, dp),
            key!(65; h.form, hp, far),
            key!(66; d.form, dp, far),
            key!(67; ht, dt, next.class),
            key!(68; hp, dp, next.form),
            key!(69; d.form, dp, next.class),
            key!(70; h.form, dp, next.class),
            key!(71; d.form, next.form, side),
            key!(72; hp, dp, ha.class, db.class),
            key!(73; hp, dp, hb.class, db.class),
            key!(74; hp, dp, ha.class, da.class),
            key!(75; hp, dp, hb.class, da.class),
            key!(76; hp, dp, ha.form),
            key!(77; hp, dp, hb.form),
            key!(78; hp, dp, marker, own),
            key!(79; hp, marker, far),
            key!(80; h.suffixes[2], hp, marker),
            key!(81; h.prefixes[1], hp, marker, dp),
            key!(82; hp, dp, marks, next.shape),
            key!(83; h.all_categories, hp, dp),
            key!(84; d.all_categories, hp, dp),
        ]);
    }

    /// For an arc: what its words have taken, and what lies under them on the stack.
    pub fn arc(&self, stacks: &Stacks, head: &Node, dependent: &Node, out: &mut Features) {
        let (h, d) = (self.word(head.token), self.word(dependent.token));
        let side = head.token < dependent.token;
        let [ht, dt] = [head.tree, dependent.tree].map(|tree| mix(side.into(), tree.into()));
        let [hp, dp] = [head.tree, dependent.tree].map(|tree| mix(side.into(), self.part(tree)));
        let (sibling, beside) =
            if side { (head.last, head.second_last) } else { (head.first, head.second) };
        let earlier = if side { head } else { dependent };
        let (under, outer) = (stacks.node(earlier.below), stacks.root(earlier.below));
        let (marker, opener) = (self.form(dependent.marker), self.form(dependent.start));
        let (first, next) = (dependent.first, self.next);
        out.runs.extend([
            key!(100; hp, dp, sibling.relation),
            key!(101; dp, sibling.relation, beside),
            key!(102; ht, dp, head.left),
            key!(103; hp, dt, dependent.left),
            key!(104; hp, dp, head.right, dependent.right),
            key!(105; hp, dp, head.relation, self.part(under.tree)),
            key!(106; dp, first.relation, dependent.second),
            key!(107; hp, dp, opener),
            key!(108; h.form, side, if side { head.right } else { head.left }),
            key!(109; dp, self.form(sibling.token)),
            key!(110; ht, dt, first.relation, head.left & 0x39f == dependent.left & 0x39f),
            key!(111; head.relation, first.relation, dp),
        ]);
        out.plain.extend([
            key!(120; ht, dt, sibling.tree),
            key!(121; ht, dt, under.tree, earlier.relation),
            key!(122; hp, dp, self.part(outer.tree), outer.left, earlier.relation == UNSET),
            key!(123; hp, dp, self.form(under.token), earlier.relation == UNSET),
            key!(124; hp, marker, self.form(sibling.marker), sibling.relation),
            key!(125; h.form, dp, sibling.relation),
            key!(126; d.form, hp, sibling.relation),
            key!(127; d.form, self.form(sibling.token), side),
            key!(128; hp, dp, head.left, dependent.left),
            key!(129; hp, marker, head.relation, dp),
            key!(130; d.form, dependent.left, side),
            key!(131; d.form, hp, head.left),
            key!(132; d.form, self.form(head.start), head.relation, side),
            key!(133; dp, opener, self.form(head.start), hp),
            key!(134; h.form, opener, side),
            key!(135; dp, dependent.left, next.class),
            key!(136; hp, head.relation, dp, next.class),
            key!(137; hp, dp, earlier.fragments.min(4), earlier.relation == UNSET, next.shape),
            key!(138; d.form, head.relation, earlier.fragments.min(3), next.shape, side),
            key!(139; hp, dp, dependent.last.relation, self.form(dependent.last.token)),
            key!(140; hp, first.relation, distance(head.token.abs_diff(dependent.start))),
            key!(141; self.form(under.token), marker, hp, earlier.relation),
            key!(142; ht, dt, head.first.relation, first.relation),
            key!(143; hp, dp, head.left, next.class),
        ]);
        // A phrase that opens with a conjunction or a mark may be a conjunct.
        if side && dependent.left & LINKS != 0 {
            let links = mix((dependent.left & LINKS).into(), (head.right & CONJUNCT).into());
            let (before, far) = (dependent.start - 1, distance(dependent.start - head.token));
            let alike = u64::from(h.class == d.class)
                | u64::from(h.shape == d.shape) << 1
                | u64::from(h.suffixes[2] == d.suffixes[2]) << 2
                | u64::from(h.categories[0] == d.categories[0]) << 3;
            // The first word of each, after the later one's conjunction or mark.
            let openers = [head.start, dependent.start + 1].map(|token| self.word(token));
            let [same_opener, like_opener] =
                [openers[0].form == openers[1].form, openers[0].class == openers[1].class];
            out.runs.extend([
                key!(220; links, ht, dt),
                key!(221; links, alike, hp == dp),
                key!(222; links, far, hp, dp),
                key!(223; links, head.left & OWN, dependent.left & OWN, ht == dt),
                key!(224; links, head.relation, hp == dp, marker != Word::START.form),
                key!(225; opener, openers[1].form),
                key!(226; links, same_opener, like_opener, hp == dp),
            ]);
            out.plain.extend([
                key!(230; links, hp, dp, self.word(before).class),
                key!(231; links, head.relation, ht, dt),
                key!(232; links, self.form(head.marker), marker),
                key!(233; links, h.form, dp),
                key!(234; links, openers[0].class, openers[1].class, hp == dp),
                key!(235; opener, self.form(sibling.token.min(before)), sibling.relation),
            ]);
        }
    }

    /// For each node of the frontier that the word in hand goes past, and so closes.
    pub fn pass(&self, closed: &Node, hand: &Node, out: &mut Features) {
        let (c, h) = (self.word(closed.token), self.word(hand.token));
        let (cp, hp, marker) =
            (self.part(closed.tree), self.part(hand.tree), self.form(hand.marker));
        out.plain.extend([
            key!(150; closed.tree, closed.relation, hand.tree),
            key!(151; cp, closed.relation, closed.left, closed.right),
            key!(152; c.form, cp, closed.right),
            key!(153; c.form, marker, hp),
            key!(154; cp, closed.relation, self.form(hand.start)),
            key!(155; closed.tree, hand.tree, hand.left),
            key!(156; cp, closed.relation, h.form),
            key!(157; self.form(closed.start), closed.relation, self.form(hand.start)),
            key!(158; cp, hp, self.next.class),
            key!(159; c.form, closed.relation, closed.last.relation),
        ]);
    }

    /// For leaving the word in hand without a head: the word and what it has taken.
    pub fn waiting_word(&self, hand: &Node, out: &mut Features) {
        let (form, tree, part) = (self.form(hand.token), hand.tree, self.part(hand.tree));
        let next = self.next;
        out.plain.extend([
            key!(170; tree),
            key!(171; form, tree),
            key!(172; tree, next.class),
            key!(173; tree, next.form),
            key!(174; form, next.class),
            key!(175; form, next.form),
            key!(176; tree, hand.left),
            key!(178; part, hand.left, next.class),
            key!(195; tree, next.categories[0]),
            key!(196; part, next.suffixes[1]),
            key!(197; form, hand.left),
        ]);
    }

    /// For the same: the stack under it.
    pub fn wait(&self, stacks: &Stacks, state: &State, out: &mut Features) {
        let (hand, top) = (stacks.node(state.hand), stacks.node(state.top));
        let (root, next) = (stacks.root(state.top), self.next);
        let (form, tree, part) = (self.form(hand.token), hand.tree, self.part(hand.tree));
        let (marker, opener) = (self.form(hand.marker), self.form(hand.start));
        let outer = stacks.root(root.below);
        out.plain.extend([
            key!(177; tree, hand.left, root.tree),
            key!(179; tree, root.tree, next.class),
            key!(180; tree, top.tree, top.relation),
            key!(181; form, top.tree),
            key!(182; form, self.form(top.token)),
            key!(183; tree, self.form(top.token)),
            key!(184; tree, self.form(root.token)),
            key!(185; form, root.tree),
            key!(186; tree, root.tree, outer.tree),
            key!(187; part, root.tree, root.left, root.right),
            key!(188; part, marker, root.tree),
            key!(189; part, opener, root.fragments.min(2)),
            key!(190; part, root.fragments.min(5), next.shape),
            key!(191; part, hand.left, self.part(root.tree), root.left),
            key!(192; tree, top.tree, next.class),
            key!(193; part, self.word(hand.token).shape, next.shape, self.word(top.token).shape),
            key!(194; part, opener, self.form(top.token)),
            key!(198; part, self.form(root.start), self.part(root.tree), hand.first.relation),
        ]);
    }

    /// For ending the sentence with the top fragment, or else taking it in hand again.
    pub fn end(&self, stacks: &Stacks, state: &State, out: &mut Features) {
        let root = stacks.root(state.top);
        let alone = root.below == NONE;
        out.plain.extend([
            key!(210; alone),
            key!(211; alone, root.tree),
            key!(212; alone, root.tree, root.left),
            key!(213; alone, self.form(root.token)),
            key!(214; alone, self.part(root.tree), root.left, root.right),
            key!(215; alone, self.part(root.tree), self.form(root.marker)),
            key!(216; alone, root.tree, distance(state.len)),
            key!(217; alone, root.last.relation, self.form(state.len - 1)),
        ]);
    }
}

pub(super) fn distance(tokens: u32) -> u32 {
    match tokens {
        0..=5 => tokens,
        6..=7 => 6,
        8..=11 => 7,
        12..=19 => 8,
        _ => 9,
    }
}
