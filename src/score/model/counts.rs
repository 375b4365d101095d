//! How often each word took each tree: anywhere, after a given word, or linked to one.

use std::collections::BTreeMap;
use std::ops::Range;

use super::inventory::TreeId;

/// Taken from every count, and left for the words that were not seen.
const DISCOUNT: f64 = 0.8;

/// Where words were counted. A word is named by its index in the vocabulary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Setting {
    Anywhere,
    First,
    After(u32),
    /// As the head or a dependent of this earlier word, however far back it is.
    LinkedTo(u32),
}

impl Setting {
    /// All settings over a vocabulary of this size, in the order of their indices.
    pub fn all(words: usize) -> impl Iterator<Item = Self> {
        let own = (0..words as u32).flat_map(|word| [Self::After(word), Self::LinkedTo(word)]);
        [Self::Anywhere, Self::First].into_iter().chain(own)
    }

    fn index(self) -> usize {
        match self {
            Self::Anywhere => 0,
            Self::First => 1,
            Self::After(word) => 2 + 2 * word as usize,
            Self::LinkedTo(word) => 3 + 2 * word as usize,
        }
    }
}

/// Counts as training gathers them. No word stands for those that were too rare to keep.
pub(crate) type Tally = BTreeMap<(Setting, TreeId, Option<u32>), u32>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub word: u32,
    /// At least 1.
    pub times: u32,
}

/// The words that took one tree in one setting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Group {
    pub tree: TreeId,
    /// The occurrences of words that were too rare to keep.
    pub dropped: u32,
    /// Those and all others. At least 1.
    total: u64,
    counts: Range<u32>,
}

impl Group {
    /// The probability of a word with this count.
    pub fn share(&self, count: &Count) -> f64 {
        (f64::from(count.times) - DISCOUNT) / self.total as f64
    }

    /// What the shares of its words leave of 1.
    pub fn rest(&self) -> f64 {
        (f64::from(self.dropped) + DISCOUNT * self.counts.len() as f64) / self.total as f64
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    /// For each setting, where its groups end.
    ends: Vec<u32>,
    /// In the order of their settings and trees.
    groups: Vec<Group>,
    /// In the order of their groups and words.
    counts: Vec<Count>,
}

impl Counts {
    pub fn new(tally: &Tally, words: usize) -> Self {
        let mut counts = Self::default();
        for setting in Setting::all(words) {
            let own = tally.range((setting, 0, None)..=(setting, TreeId::MAX, Some(u32::MAX)));
            let own: Vec<_> = own.map(|(&(_, tree, word), &times)| (tree, word, times)).collect();
            for group in own.chunk_by(|one, other| one.0 == other.0) {
                let (tree, first, times) = group[0];
                counts.begin_group(tree, if first.is_none() { times } else { 0 });
                let kept = group.iter().filter_map(|it| Some(Count { word: it.1?, times: it.2 }));
                kept.for_each(|count| counts.push(count));
            }
            counts.end_setting();
        }
        counts
    }

    pub fn begin_group(&mut self, tree: TreeId, dropped: u32) {
        let start = self.counts.len() as u32;
        self.groups.push(Group { tree, dropped, total: dropped.into(), counts: start..start });
    }

    /// Adds a count to the last group.
    pub fn push(&mut self, count: Count) {
        if let Some(group) = self.groups.last_mut() {
            (group.total, group.counts.end) =
                (group.total + u64::from(count.times), group.counts.end + 1);
            self.counts.push(count);
        }
    }

    /// Gives the groups since the last call to the next of [`Setting::all`].
    pub fn end_setting(&mut self) {
        self.ends.push(self.groups.len() as u32);
    }

    pub fn groups(&self, setting: Setting) -> &[Group] {
        let index = setting.index();
        let start = index.checked_sub(1).and_then(|it| self.ends.get(it)).map_or(0, |&it| it);
        self.ends.get(index).map_or(&[], |&end| &self.groups[start as usize..end as usize])
    }

    pub fn group(&self, setting: Setting, tree: TreeId) -> Option<&Group> {
        self.groups(setting).iter().find(|group| group.tree == tree)
    }

    pub fn of(&self, group: &Group) -> &[Count] {
        &self.counts[group.counts.start as usize..group.counts.end as usize]
    }

    /// The probability of a word in a group.
    pub fn share(&self, group: &Group, word: u32) -> f64 {
        let counts = self.of(group);
        let found = counts.binary_search_by_key(&word, |count| count.word);
        found.map_or(0.0, |index| group.share(&counts[index]))
    }
}
